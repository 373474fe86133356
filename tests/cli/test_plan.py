import re
import resource
import subprocess
from pathlib import Path

import pytest
from program import ENVIRONMENT, ROOT, SANITIZED, command_line, rpswave


def tasks_of(plan):
    return int(re.search(r"--ntasks=(\d+)", plan.stdout)[1])


def test_it_suggests_only_ranks_that_will_be_busy():
    plan = rpswave("plan --engine lanes --ranks 150", ROOT / "configs/fig5.ini")
    assert tasks_of(plan) == 5
    assert "150 ranks would have work for only 3.3% of the time" in plan.stderr
    assert tasks_of(rpswave("plan --engine lanes --ranks 4", ROOT / "configs/fig5.ini")) == 3


def test_a_config_for_mustar_is_planned_as_a_search():
    config = ROOT / "configs/mustar-map.ini"
    plan = rpswave("plan --ranks 1280", config)
    assert re.search("Command +mustar", plan.stdout)
    assert tasks_of(plan) < 128
    assert "would have work for only" in plan.stderr
    assert re.search("Command +run", rpswave("plan --sweep", config).stdout)
    Path("grid.ini").write_text("realisations = 8\n[mustar]\ncriterion = quality\n")
    assert re.search("Command +run", rpswave("plan grid.ini").stdout)


@pytest.mark.skipif(SANITIZED, reason="the sanitizer reserves terabytes of addresses")
def test_a_huge_lattice_is_planned_in_little_memory():
    done = subprocess.run(
        command_line("plan --cells 16777216 --samples 256"),
        env=ENVIRONMENT,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9)),
    )
    assert (done.returncode, "Core-hours" in done.stdout) == (0, True), done.stderr
