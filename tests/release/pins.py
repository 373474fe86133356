"""What release 1.1.0 wrote, and how far later code may differ from it."""

import numpy as np

from program import ROOT, load

PINNED = ROOT / "tests/fixtures/release-1.1.0"
COMMANDS = dict(
    line.split(" ", 1) for line in (PINNED / "commands.txt").read_text().splitlines()[1:]
)

# Transforms and finite differences end in other digits on another processor.
ROUNDING = 1e-9
FINITE_DIFFERENCES = {"mu_star_finite": 1e-6}


def assert_close(name, found, pinned):
    assert found.shape == pinned.shape, name
    assert found.dtype == pinned.dtype, name
    if pinned.dtype.kind != "f":
        assert (found == pinned).all(), name
        return
    scale = np.max(np.abs(pinned), initial=0, where=np.isfinite(pinned))
    tolerance = FINITE_DIFFERENCES.get(name, ROUNDING)
    np.testing.assert_allclose(found, pinned, tolerance, 1e-12 * scale, err_msg=name)


def assert_holds(found, pinned):
    """Every dataset of the pinned file is in the other, with its values."""
    found, pinned = load(found), load(pinned)
    for name in pinned.keys() - {"resume/index", "resume/bytes"}:
        assert_close(name, found[name], pinned[name])
