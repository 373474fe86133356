from pathlib import Path

import pytest
from program import distance, load, rpswave


@pytest.mark.parametrize("interval", [0.1, 1])
@pytest.mark.parametrize(("more", "exact"), [("", 2), ("B -> A : 1", 3)])
def test_a_species_that_samples_may_miss_is_timed_without_bias(more, exact, interval):
    """A waits for a time of 1, and B for 1 or a half. With the return, both come twice."""
    lines = ["species: A B", "A -> B : 1", "B -> E : 1", more, "start: A = 1"]
    Path("chain.model").write_text("\n".join(lines))
    rpswave(
        f"run --model chain.model --cells 1 --capacity 1 --burn-in 0 --interval {interval} "
        f"--samples {60 / interval:.0f} --observables extinction --realisations 20000 -o a.h5"
    )
    data = load("a.h5")
    assert distance(data, "loss_time", exact)[0, 1] < 2.5
    assert data["loss_time_error"][0, 1] < 0.05 + interval
