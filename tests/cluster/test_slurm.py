import shutil
from pathlib import Path

from program import PROGRAM, ROOT, SANITIZED, assert_same_bits, load, rpswave, run

HERE = Path(__file__).parent


def test_the_job_scripts_run_through_sbatch(with_slurm):
    installed = Path("my tools").absolute()
    for folder in ("jobs", "configs"):
        shutil.copytree(ROOT / folder, installed / folder)
    Path("l'été 1.ini").write_text("capacity = 20\ncells = 4\nsamples = 32\nmu = [0.1, 0.2]\n")
    count = 12 if SANITIZED else 240  # enough that the signal finds the job running
    Path("long.ini").write_text(
        f"capacity = 500\ncells = 16\nsamples = 32\nrealisations = {count}\n"
    )
    rpswave("run -o short.h5", "l'été 1.ini")
    rpswave("run long.ini -o long.h5", ranks=2)

    run([*with_slurm, HERE / "slurm_scenario.sh", installed / "jobs"], RPSWAVE=PROGRAM)

    for script in ("one-node", "many-nodes", "array"):
        assert_same_bits("short.h5", f"{script} $x.h5")
    for script in ("one-node", "many-nodes"):
        for stop in ("USR1", "TERM", "cancel"):
            assert load(f"{script}-{stop}.h5")["resume/index"].size > 0, "the paused work is lost"
    assert Path("jobs.txt").read_text().count(" ExitCode=75:0") >= 4
    assert "Restarts=1" in Path("requeued.txt").read_text()
    assert_same_bits("long.h5", "requeue.h5")
    assert ",found,peak" in Path("map.csv").read_text()
