"""The job scripts on a SLURM of three hosts."""

import shutil
from pathlib import Path

import pytest
from program import PROGRAM, ROOT, SANITIZED, assert_same_bits, load, rpswave, run

# Enough that trouble finds the job running.
LONG = f"capacity = 500\ncells = 16\nsamples = 32\nrealisations = {12 if SANITIZED else 300}\n"


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    (folder / "long.ini").write_text(LONG)
    rpswave("run", folder / "long.ini", "-o", folder / "long.h5", ranks=2)
    return folder / "long.h5"


@pytest.fixture
def play(with_slurm):
    """Plays a scenario, and returns SLURM's account of its jobs and their logs."""
    installed = Path("my tools").absolute()
    for folder in ("jobs", "configs"):
        shutil.copytree(ROOT / folder, installed / folder)
    Path("long.ini").write_text(LONG)

    def play(scenario):
        script = Path(__file__).parent / "scenarios.sh"
        run(
            [*with_slurm, script, installed / "jobs", scenario],
            RPSWAVE=PROGRAM,
            WITH_NODES_TIMEOUT="10",
        )
        logs = "".join(path.read_text() for path in sorted(Path().glob("slurm-*.out")))
        return Path("jobs.txt").read_text(), logs

    return play


def test_each_script_gives_the_bits_of_a_plain_run(play, plain):
    Path("l'été 1.ini").write_text("capacity = 20\ncells = 4\nsamples = 32\nmu = [0.1, 0.2]\n")
    rpswave("run -o short.h5", "l'été 1.ini")
    rpswave(
        "mustar --capacity 10 --zeta 0.6 --tolerance 0.02 -o search.h5",
        ROOT / "configs/mustar-map.ini",
    )
    jobs, _ = play("scripts")
    for script in ("one-node", "many-nodes", "array"):
        assert_same_bits("short.h5", f"{script} $x.h5")
    for script in ("one-node", "many-nodes"):
        for stop in ("USR1", "TERM", "cancel"):
            saved = load(f"{script}-{stop}.h5")["resume/index"]
            assert saved.size > 0, "the paused work is lost"
    assert jobs.count(" ExitCode=75:0") >= 4
    assert jobs.count("Restarts=1") == 1
    assert_same_bits(plain, "requeue.h5")
    assert_same_bits("search.h5", "map.h5")
    assert ",found,peak" in Path("map.csv").read_text()


def test_the_scripts_suit_a_sites_habits(play):
    Path("tiny.ini").write_text("capacity = 10\ncells = 2\nsamples = 16\nrealisations = 6\n")
    rpswave("run tiny.ini --cells [2,3] -o plain.h5")
    jobs, logs = play("site_habits")
    for name in ("late", "mem", "variable", "nested", "inverse", "bare", "sizes-2"):
        assert Path(f"{name}.h5").exists(), logs
        assert_same_bits("plain-2.h5", f"{name}.h5")
    assert_same_bits("plain-3.h5", "sizes-3.h5")
    assert logs.count("on 2 ranks with the engine") == 4
    assert "MinMemoryNode=2G" in jobs
    assert "MinMemoryNode=3G" in jobs
    assert jobs.count("Restarts=1") == 1
    assert not Path("gone.h5").exists()
    assert "MaxArraySize allows 1001 shards" in Path("wide.txt").read_text()


@pytest.mark.parametrize("trouble", ["lost_rank", "killed_node", "cut_link"])
def test_requeue_goes_on_to_the_same_bits(play, plain, trouble):
    jobs, logs = play(trouble)
    assert "Restarts=1" in jobs, logs
    assert "another job" not in logs
    assert_same_bits(plain, "job.h5")


def test_requeue_gives_up_on_a_rank_that_is_always_lost(play):
    jobs, logs = play("always_lost")
    assert "Restarts=3" in jobs
    assert "gives up" in logs
    assert not list(Path().glob(".rpswave-*"))


def test_a_mistake_on_one_node_names_it_and_fails_the_job(play):
    jobs, logs = play("one_bad_node")
    assert "error: on n2 (rank 1): instruction set 'none'" in logs
    assert " ExitCode=2:0" in jobs
