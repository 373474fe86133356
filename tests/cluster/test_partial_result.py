"""With `partial-result = no`, a job that stops early leaves its file as it was."""

import json
import os
import re
import signal
import textwrap
from pathlib import Path

import pytest
from program import (
    BUILD,
    DEEP,
    ROOT,
    assert_same_bits,
    preloading,
    rpswave,
    run,
    stored_config,
)

TINY = "--capacity 20 --samples 64 --burn-in 20"
WHOLE_ONLY = "--partial-result no"
STOPPED = f"{WHOLE_ONLY} --time-limit 0:01 --burn-in 1e7"


def results():
    return sorted(path.name for path in Path().glob("*.h5"))


def saved(output):
    return json.loads(rpswave(f"status --json {output}").stdout)["realisations_done"]


@pytest.mark.parametrize(("command", "ranks"), [("run", 2), ("mustar", 1)])
def test_a_stopped_job_leaves_only_checkpoints(command, ranks):
    words = f"{command} --capacity 20 --cells 4 --samples 64 {STOPPED} -o job.h5"
    assert "No result was written" in rpswave(words, ranks=ranks, status=75).stderr
    assert results() == []
    assert list(Path("job.h5.checkpoint").glob("*-paused.h5"))


def test_a_stopped_extension_leaves_the_file_untouched():
    words = f"run {TINY} --cells 4 {WHOLE_ONLY} -o job.h5"
    rpswave(f"{words} --realisations 4")
    assert "partial" not in stored_config("job.h5")
    before = Path("job.h5").read_bytes(), Path("job.h5").stat().st_mtime_ns
    rpswave(f"{words} --realisations 1e7 --time-limit 0:01", status=75)
    assert (Path("job.h5").read_bytes(), Path("job.h5").stat().st_mtime_ns) == before
    with_file = saved("job.h5")
    Path("job.h5").unlink()
    assert saved("job.h5") == with_file - 4


def test_a_sweep_of_cells_writes_no_file_until_it_can_write_all():
    words = "run --capacity 2 --samples 8 --burn-in 1e4 --realisations 2 --cells [2,65536]"
    rpswave(f"{words} {WHOLE_ONLY} --time-limit 0:03 -o job.h5", status=75)
    assert results() == []
    assert len(list(Path().glob("*.checkpoint"))) == 2


def test_a_sweep_of_cells_keeps_its_checkpoints_until_all_are_written():
    words = f"run {TINY} --realisations 4 --cells [2,3]"
    rpswave(f"{words} -o plain.h5")
    plain = results()
    names = [name.replace("plain", "job") for name in plain]
    under = preloading("fatal_step", FATAL_FROM=names[1], FATAL_STEP=1)
    rpswave(f"{words} {WHOLE_ONLY} -o job.h5", under=under, status=-signal.SIGKILL)
    Path(names[0]).unlink()
    errors = rpswave(f"{words} {WHOLE_ONLY} -o job.h5", ranks=2).stderr
    assert errors.count("0 realisations to do and 4 saved") == 2
    for one, other in zip(plain, names, strict=True):
        assert_same_bits(one, other)
    assert not list(Path().glob("*.checkpoint"))


@pytest.mark.skipif(not DEEP, reason="part of tools/deep-check")
def test_snakemake_finishes_the_manuals_rule_over_three_stopped_tries():
    manual = (ROOT / "docs/clusters.md").read_text()
    rule = re.search(r"^    rule .*\n(?:     .*\n)+", manual, re.MULTILINE)[0]
    Path("Snakefile").write_text(textwrap.dedent(rule))
    Path("map.ini").write_text(
        "capacity = 50\ncells = 96\nburn-in = 20\ninterval = 0.5\nsamples = 1024\n"
        "trajectories = 0\ntolerance = 0.0003\n"
    )
    # The first three tries are in a SLURM job that is about to end.
    Path("bin").mkdir()
    Path("bin/rpswave").write_text(
        "#!/bin/bash\necho >>tries\n"
        '(($(wc -l <tries) > 3)) || export SLURM_JOB_END_TIME="$(($(date +%s) + 2))"\n'
        'exec "$REAL_PROGRAM" "$@"\n'
    )
    Path("bin/rpswave").chmod(0o755)
    log = run(
        ["snakemake", "--cores", "1", "map.h5"],
        PATH=f"{Path('bin').absolute()}:{os.environ['PATH']}",
        REAL_PROGRAM=str(BUILD / "rpswave"),
    ).stderr
    kept = [int(count) for count in re.findall(r"Stopped early with (\d+) real", log)]
    assert len(kept) == 3, log
    assert 0 < kept[0] < kept[1] < kept[2], log
    assert f"and {kept[2]} saved" in log
    rpswave("mustar map.ini -o plain.h5")
    assert_same_bits("plain.h5", "map.h5")

    check = re.search(r"^    (rpswave status \S+ --json \| jq .*)", manual, re.MULTILINE)[1]
    path = f"{BUILD}:{os.environ['PATH']}"
    run(["bash", "-c", check.replace("FILE", "map.h5")], PATH=path)
    rpswave("mustar map.ini --mu [0.5,0.6] --budget 64 -o none.h5")
    run(["bash", "-c", check.replace("FILE", "none.h5")], status=1, PATH=path)
