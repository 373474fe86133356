"""How files are compared with a release's, and how far later code may differ from 1.1.0."""

import csv
import io
import zlib

import h5py
import numpy as np
from moves import has_moved
from program import ROOT, load


def listed_in(path, separator=" "):
    """The lines after the title, each split once."""
    return dict(line.split(separator, 1) for line in path.read_text().splitlines()[1:])


PINNED = ROOT / "tests/fixtures/release-1.1.0"
COMMANDS = listed_in(PINNED / "commands.txt")
SAVED_WORK = {"resume/index", "resume/bytes"}

# Transforms and finite differences end in other digits on another processor.
ROUNDING = 1e-9
FINITE_DIFFERENCES = {"mu_star_finite": 1e-6}
# A small difference of two rates has the rounding of the rates, which are of this size.
SCALES = {"margin_quadrature": 1}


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


def assert_close_or_moved(name, found, pinned):
    if not has_moved("1.1.0", name, found, pinned):
        assert_close(name, found, pinned)


def assert_close(name, found, pinned):
    assert found.shape == pinned.shape, name
    assert found.dtype == pinned.dtype, name
    if pinned.dtype.kind != "f":
        assert (found == pinned).all(), name
        return
    scale = np.max(np.abs(pinned), initial=SCALES.get(name, 0), where=np.isfinite(pinned))
    tolerance = FINITE_DIFFERENCES.get(name, ROUNDING)
    np.testing.assert_allclose(found, pinned, tolerance, 1e-12 * scale, err_msg=name)


def is_moved(name):
    return name.removesuffix("_error") in MODES or name in OF_THE_FIT


def assert_holds(found, pinned, same_sums=False, but=()):
    """Every dataset of the pinned file is in the other, with its values."""
    found, pinned = load(found), load(pinned)
    assert pinned.keys() <= found.keys()
    pinned = {name: values for name, values in pinned.items() if name not in but}
    for name in pinned.keys() - SAVED_WORK:
        if not is_moved(name):
            assert_close_or_moved(name, found[name], pinned[name])
    assert_modes_hold(found, pinned, same_sums)


def description(dataset):
    axes = [scale.name for axis in dataset.dims for scale in axis.values()]
    return dataset.attrs["long_name"], axes, set(dataset.attrs)


def assert_described_alike(found, pinned):
    """The file and its datasets keep their attributes and axes, and may have more attributes."""
    with h5py.File(pinned) as old, h5py.File(found) as new:
        assert set(old.attrs) <= set(new.attrs)
        for key in ("format_version", "stream_version", "command", "engine"):
            assert new.attrs[key] == old.attrs[key]
        for dataset in old.keys() - {"resume"}:
            (*before, attributes), (*now, more) = map(description, (old[dataset], new[dataset]))
            assert (now, attributes - more) == (before, set()), dataset


def paired_columns(found, pinned):
    """Each header of the pinned table, with the cells of both. New columns may only come last."""
    old, new = (list(zip(*csv.reader(io.StringIO(text)))) for text in (pinned, found))
    assert [column[0] for column in new[: len(old)]] == [column[0] for column in old]
    return [(header, now, before) for (header, *before), (_, *now) in zip(old, new)]


def change_a_paused_count(path, has_record):
    """Adds or removes one individual in a sample that the paused pack has already taken."""
    with h5py.File(path, "r+") as file:
        index, saved = file["resume/index"][...], file["resume/bytes"][...]
        (row,) = np.flatnonzero(index[:, -5] == 5)
        offset, size = map(int, index[row, -3:-1])
        # The counts follow the share done, a mark if there is no record, and the samples taken.
        saved[offset + (16 if has_record else 24)] ^= 1
        index[row, -1] = zlib.crc32(saved[offset : offset + size])
        file["resume/index"][...], file["resume/bytes"][...] = index, saved
        checksum = zlib.crc32(index, zlib.crc32(file.attrs["config"].encode()))
        file["resume/index"].attrs.modify("checksum", checksum)
