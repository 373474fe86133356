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


# Moved on purpose: the modes are now the limit of fine sampling and all lags, and a grid's mu* is
# read from a smooth curve. New work moves each by at most twice its error, and that by a factor of
# at most 2.5. Sums that 1.1.0 saved keep their values, and only the errors move.
MODES = (
    "frequency",
    "damping",
    "quality",
    "correlation_length",
    "total_damping",
    "margin",
    "mu_star",
)
# These describe the fit itself. The first is bounded by the margin's error.
OF_THE_FIT = ("margin_quadrature", "fit_chi2", "refined")
# For new work only. The records of two limit cycles are about as long as their lines need, so their
# flags follow the damping's error. Two files had wrong modes; test_sampling.py has the right ones.
NOT_HELD = {"cycle": {"flags"}, "fine": {"flags", *MODES}, "coarse": {"mu_star_status", *MODES}}


def assert_modes_hold(found, pinned, same_sums):
    for name in set(MODES) & pinned.keys():
        error, pinned_error = found[f"{name}_error"], pinned[f"{name}_error"]
        known = np.isfinite(pinned_error) & np.isfinite(error)
        assert (np.isfinite(pinned_error) <= known).all(), name
        if same_sums:
            assert_close(name, found[name], pinned[name])
        else:
            assert (np.abs(found[name] - pinned[name]) <= 2 * pinned_error)[known].all(), name
        assert (np.abs(np.log(error / pinned_error)) < np.log(2.5))[known].all(), name
    if "margin" in pinned:
        assert not (found["margin_quadrature"] > found["margin_error"]).any()


def assert_close(name, found, pinned):
    assert found.shape == pinned.shape, name
    assert found.dtype == pinned.dtype, name
    if pinned.dtype.kind != "f":
        assert (found == pinned).all(), name
        return
    scale = np.max(np.abs(pinned), initial=0, where=np.isfinite(pinned))
    tolerance = FINITE_DIFFERENCES.get(name, ROUNDING)
    np.testing.assert_allclose(found, pinned, tolerance, 1e-12 * scale, err_msg=name)


def is_moved(name):
    return name.removesuffix("_error") in MODES or name in OF_THE_FIT


def assert_holds(found, pinned, same_sums=False, but=()):
    """Every dataset of the pinned file is in the other, with its values."""
    found, pinned = load(found), load(pinned)
    assert pinned.keys() <= found.keys()
    pinned = {name: values for name, values in pinned.items() if name not in but}
    for name in pinned.keys() - {"resume/index", "resume/bytes"}:
        if not is_moved(name):
            assert_close(name, found[name], pinned[name])
    assert_modes_hold(found, pinned, same_sums)
