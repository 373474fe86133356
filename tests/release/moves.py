"""What has moved on purpose since 1.2.0, and by how much it may."""

from fnmatch import fnmatch

import numpy as np

DRIFT = 4
WIDENED = (
    "survival",
    "coexistence",
    "final_survival",
    "loss_chance",
    "density",
    "density_series",
    "final_density",
    "variance",
    "mean_variance",
)


def covers_unseen_events(new, old):
    """By two realisations' worth at most, of a quantity up to 1, and a point has two or more."""
    return (new > old * (1 - 1e-9)) & (new < np.hypot(old, 1.001))


def only_at_k_0(new, old):
    """An array has k last. A table has lost its shape, but most of its rows must stay."""
    moved = ~np.isclose(new, old, rtol=1e-9, atol=1e-12, equal_nan=True)
    return not moved[..., 1:].any() if new.ndim > 1 else moved.mean() <= 0.5


def rises_alike_at_every_distance(new, old):
    rise = new - old
    is_alike = new.ndim == 1 or np.abs(rise - rise[..., :1]) < 1e-9
    return is_alike & (rise > -1e-9)


def is_dropped(new, old):
    return np.isnan(new) | np.isclose(new, old, rtol=1e-9)


# A key is a pattern of files' names, and a dataset or its columns. Its value bounds the move.
MOVED = {
    **{("*", f"{name}_error"): covers_unseen_events for name in WIDENED},
    # It now covers losses that crowd into the first interval.
    ("*", "extinction_time_error"): lambda new, old: (new > old * (1 - 1e-9)) & (new < 20 * old),
    # S(0) is about the ensemble's mean, so it gains the variance of the records' own means.
    ("*", "structure_factor"): lambda new, old: only_at_k_0(new, old) & (new > old - 1e-9),
    ("*", "theory_structure_factor"): lambda new, old: only_at_k_0(new, old) & (new > old - 1e-9),
    ("*", "structure_factor_error"): only_at_k_0,
    ("*", "correlation"): rises_alike_at_every_distance,
    ("*", "theory_correlation"): rises_alike_at_every_distance,
    ("*", "correlation_error"): lambda new, old: (new > old / 1.5) & (new < 10 * old),
    # One trajectory is flagged in any case, and more of its series are now watched for drift.
    ("old-again", "flags"): lambda new, old: (old != 0) & (new == old | DRIFT),
    # It has no burn-in, which even a record of eight samples can now show.
    ("paused-lanes", "flags"): lambda new, old: new == old | DRIFT,
    # No peak of these lattices stands above chance, or else it is the longest wave.
    ("*", "wavelength"): is_dropped,
    ("*", "wavelength_error"): is_dropped,
    ("*", "theory_wavelength"): is_dropped,
}


def has_moved(file, name, found, pinned):
    """Whether the dataset may move. If so, this checks its bound."""
    for (files, dataset), is_within_bound in MOVED.items():
        if fnmatch(file, files) and dataset == name:
            assert (found.shape, found.dtype) == (pinned.shape, pinned.dtype), name
            unchanged = (found == pinned) | ((found != found) & (pinned != pinned))
            assert np.all(unchanged | is_within_bound(found, pinned)), (name, found, pinned)
            return True
    return False
