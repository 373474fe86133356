"""Figures pick their warnings and hollow points by what a file says that they bear on."""

import shutil
import warnings

import h5py
import pytest
import rpswave_plot
import xarray
from matplotlib import pyplot
from program import ROOT, rpswave

FIXTURES = ROOT / "tests/fixtures"
ALIASED, SHORT_RECORD, FEW_REALISATIONS = 8, 32, 64

# The words mislead on purpose: only the attributes can place these.
WARNINGS = {
    "aliased: of all": ("-", "*"),
    "of the spectrum": ("-", "power peak_power"),
    "no mu* in the series": ("-", "density_series"),
    "of survival": ("-", "survival"),
    "of the pattern": ("-", "structure_factor correlation"),
    "of the second point": ("aliased", "power density"),
    "of the crossing": ("-", "mu_star"),
    "of nothing": ("-", ""),
}


@pytest.fixture(autouse=True)
def closing_figures():
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def described(tmp_path_factory):
    path = tmp_path_factory.mktemp("described") / "a.h5"
    rpswave(
        "run --capacity 20 --cells 4 --mu [0.1,3] --burn-in 10 --samples 32 --realisations 2 "
        "--observables spectrum,modes,series,extinction,structure -o",
        path,
    )
    with h5py.File(path, "r+") as file:
        file.attrs["warnings"] = "\n".join(WARNINGS)
        file.attrs["warning_flags"] = "\n".join(flag for flag, _ in WARNINGS.values())
        file.attrs["warning_datasets"] = "\n".join(names for _, names in WARNINGS.values())
        file["flags"][:] = [FEW_REALISATIONS, FEW_REALISATIONS | ALIASED]
        file["density"].attrs["spoilt_by"] = ALIASED
        file["peak_power"].attrs["spoilt_by"] = 0
    return path


@pytest.fixture(params=["original", "copy"])
def result(described, request):
    if request.param == "original":
        return described
    with xarray.open_dataset(described) as data:
        data.load().to_netcdf("copy.nc")
    return "copy.nc"


def told(kind, *arguments):
    with warnings.catch_warnings(record=True) as caught, rpswave_plot.without_warnings():
        warnings.simplefilter("always")
        getattr(rpswave_plot, f"plot_{kind}")(*arguments)
    return [str(one.message) for one in caught if one.category is rpswave_plot.ResultWarning]


def hollow(file, measure):
    """Where the hollow points of a sweep are."""
    lines = [bars.lines[0] for bars in rpswave_plot.plot_sweep(file, measure).containers]
    return [x for line in lines if line.get_mfc() == "none" for x in line.get_xdata()]


@pytest.mark.parametrize(
    ("kind", "arguments", "expected"),
    [
        ("trajectory", [1], []),
        ("spectrum", [0], ["of the spectrum"]),
        ("spectra", [], ["of the spectrum", "of the second point"]),
        ("temporal", [1], ["of the spectrum", "of the second point"]),
        ("series", [], ["no mu* in the series"]),
        ("extinction", [], ["of survival"]),
        ("structure", [], ["of the pattern"]),
        ("sweep", ["density"], ["of the second point"]),
        ("sweep", ["margin"], ["of the crossing"]),
        ("capacity", [], ["of the crossing"]),
    ],
)
def test_a_figure_has_the_warnings_of_its_datasets(result, kind, arguments, expected):
    assert told(kind, result, *arguments) == ["aliased: of all", *expected]


def test_a_point_is_hollow_by_the_mask_of_its_dataset(result):
    assert (hollow(result, "density"), hollow(result, "peak_power")) == ([3], [])


def test_lines_that_are_out_of_step_lose_no_warning(described):
    with h5py.File(shutil.copy(described, "a.h5"), "r+") as file:
        file.attrs["warnings"] = "\n".join(["a note", *WARNINGS])
    assert told("trajectory", "a.h5") == ["a note", *WARNINGS]


def test_an_old_file_keeps_its_warnings():
    old = FIXTURES / "format-2/complete.h5"
    with h5py.File(old) as file:
        assert "warning_datasets" not in file.attrs
        assert (file["flags"][:] & SHORT_RECORD).all()
        capacities = list(file["capacity"])
    assert any(line.startswith("short_record") for line in told("spectrum", old))
    assert told("trajectory", old) == []
    assert hollow(old, "density") == capacities


def test_an_old_flag_spoils_only_what_it_did():
    with h5py.File(shutil.copy(FIXTURES / "format-2/complete.h5", "a.h5"), "r+") as file:
        file["flags"][:] = [ALIASED, 0]
        file.attrs["warnings"] = "aliased: the interval is too long\nwords of no known kind"
        first = file["capacity"][0]
    assert (hollow("a.h5", "damping"), hollow("a.h5", "density")) == ([first], [])
    assert [len(told("spectra", "a.h5", [point])) for point in (0, 1)] == [2, 1]
    assert told("sweep", "a.h5", "density") == ["words of no known kind"]


def test_a_file_from_before_the_flags_has_none():
    old = FIXTURES / "format-1/complete.h5"
    assert (told("sweep", old, "density"), hollow(old, "density")) == ([], [])
