"""What users add to a result is kept whole. A copy that they change is read rightly or refused."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from program import ROOT, load, rpswave

GRID = "run --capacity 20 --cells 4 --samples 4 --burn-in 5 --zeta [0,1] --mu [0.1,0.2]"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = tmp_path_factory.mktemp("grid") / "grid.h5"
    rpswave(f"{GRID} --realisations 8 -o", path)
    return path


@pytest.fixture
def result(original):
    shutil.copy(original, "a.h5")


def test_extending_keeps_what_the_user_added():
    shutil.copy(ROOT / "tests/fixtures/format-1/complete.h5", "a.h5")
    with h5py.File("a.h5", "a") as file:
        points = len(file["point"])
        file.attrs.update(note="für Abb. 3", weights=[1.5, 2.5])
        file["power"].attrs["units"] = np.bytes_("1")
        file["flags"] = [7]
        file["flags"].attrs["long_name"] = "my flags"
        file["latest"] = h5py.SoftLink("/fits/width")
        file.create_dataset("fits/width", data=np.arange(points), compression="gzip")
        file["fits/width"].attrs["by"] = ["a", "b"]
        file["mine"] = np.ones(points)
        file["mine"].dims[0].attach_scale(file["point"])
    assert "'flags_user'" in rpswave("run a.h5 --realisations 8", ranks=2).stderr
    with xarray.open_dataset("a.h5") as data:
        assert data["mine"].dims == ("point",)
    assert "'point' has grown" in rpswave("run a.h5 --zeta 0.123").stderr
    with h5py.File("a.h5") as file:
        assert (file.attrs["note"], list(file.attrs["weights"])) == ("für Abb. 3", [1.5, 2.5])
        assert file["power"].attrs["units"] == b"1"
        assert list(file["latest"]) == list(range(points))
        assert list(file["fits/width"].attrs["by"]) == ["a", "b"]
        assert (list(file["flags_user"]), file["mine"][()].sum()) == ([7], points)


def test_every_kind_of_object_is_kept(result):
    with h5py.File("a.h5", "a", libver="latest") as file:
        file.create_dataset("growing", data=np.arange(9), maxshape=(None,), chunks=(2,))
        file.create_dataset("packed", data=np.arange(500), compression="lzf")
        file.create_dataset("words", data=["a", "bé"], compression="gzip")
        layout = h5py.VirtualLayout((3,), "i8")
        layout[:] = h5py.VirtualSource(".", "growing", (9,))[2:5]
        file.create_virtual_dataset("view", layout)
        file["kind"] = np.dtype([("target", h5py.ref_dtype), ("weight", "f4")])
        file["fits/links"] = np.array([(file["packed"].ref, 2)], file["kind"].dtype)
        file["fits"].attrs.update(of=file["power"].ref, part=file["mu"].regionref[1:2])
        file["fits/up"], file["spectra"] = file["fits"], file["power"]
        file["elsewhere"] = h5py.ExternalLink("other.h5", "/x")
        file.attrs["nothing"] = h5py.Empty("f8")
    rpswave("run a.h5 --realisations 9")
    with h5py.File("a.h5") as file:
        assert list(file["view"]) == [2, 3, 4]
        assert (file["growing"].maxshape, file["packed"].compression) == ((None,), "lzf")
        assert list(file["words"].asstr()) == ["a", "bé"]
        assert file[file["fits/links"][0]["target"]][-1] == 499
        assert file[file["fits"].attrs["of"]] == file["spectra"] == file["power"]
        assert list(file["mu"][file["fits"].attrs["part"]]) == [0.2]
        assert file["fits/up"] == file["fits"]
        assert file.get("elsewhere", getlink=True).filename == "other.h5"
        assert file.attrs["nothing"] == h5py.Empty("f8")


@pytest.mark.parametrize("words", ["run a.h5 --realisations 1e6", "merge a.h5 -o b.h5"])
def test_what_cannot_be_kept_is_named_before_any_work(result, words):
    with h5py.File("a.h5", "a") as file:
        file.create_dataset("notes/words", data=["a"] * 99, compression="lzf")
    before = Path("a.h5").read_bytes()
    refusal = rpswave(words, status=2).stderr
    assert "'/notes/words'" in refusal
    assert "compressed with lzf" in refusal
    assert Path("a.h5").read_bytes() == before
    assert [path.name for path in Path().iterdir()] == ["a.h5"]


def test_merging_keeps_the_additions_of_every_shard():
    for index in range(2):
        rpswave(f"{GRID} --realisations 4 --shard {index}/2 -o {index}.h5")
        with h5py.File(f"{index}.h5", "a") as file:
            file["mine"] = [index]
            file.attrs.update(note=f"shard {index}", project="same")
    assert "'mine_user'" in rpswave("merge 0.h5 1.h5 -o a.h5").stderr
    with h5py.File("a.h5") as file:
        assert (file["mine"][0], file["mine_user"][0]) == (0, 1)
        assert (file.attrs["note"], file.attrs["note_user"]) == ("shard 0", "shard 1")
        assert "project_user" not in file.attrs


def test_xarray_can_append_to_a_result(result):
    with xarray.open_dataset("a.h5") as data:
        extra = (data.damping * 2).rename("twice").load()
    for count in (9, 10):
        extra.to_netcdf("a.h5", mode="a")
        rpswave(f"run a.h5 --realisations {count}")
        with xarray.open_dataset("a.h5") as data:
            assert data.twice.dims == ("point",)
            np.testing.assert_array_equal(data.twice, extra)
            assert not [name for name in data.variables if name.endswith("_user")]


def test_rows_that_move_under_a_dataset_are_told_and_recorded(result):
    with h5py.File("a.h5", "a") as file:
        file["mine"] = 10 * file["zeta"][()] + file["mu"][()]
    for more in (0.3, 0.4):
        assert "point_rows" in rpswave(f"run a.h5 --mu {more}").stderr
        with h5py.File("a.h5") as file:
            rows = file["mine"].attrs["point_rows"]
            assert list(rows) != [0, 1, 2, 3]
            assert list(file["mine"]) == list(10 * file["zeta"][rows] + file["mu"][rows])


CHANGES = {
    "transposed": lambda data: data.transpose(..., "omega", "k"),
    "species first": lambda data: data.transpose("species", ...),
    "species reversed": lambda data: data.isel(species=[2, 1, 0]),
    "one species": lambda data: data.isel(species=1),
    "mean of species": lambda data: data.mean("species", keep_attrs=True),
    "one k": lambda data: data.isel(k=1),
    "cut": lambda data: data.isel(k=slice(1, None)),
    "sorted": lambda data: data.sortby("omega", ascending=False),
    "masked": lambda data: data.where(data.point > 0),
    "renamed": lambda data: data.rename(k="omega", omega="k"),
    "no settings": lambda data: data.drop_vars("mu"),
    "packed": lambda data: data.power.encoding.update(scale_factor=4.0) or data,
    "rows reversed": lambda data: data.isel(point=[3, 2, 1, 0]),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_copy_is_read_rightly_or_refused(original, change):
    """The spectra are square, so that a transposed one has the right shape."""
    from rpswave_plot.result import PlotError, Result

    with xarray.open_dataset(original) as data:
        CHANGES[change](data.load()).to_netcdf("copy.nc")
    for table in ("spectrum", "summary"):
        done = rpswave(f"export copy.nc --table {table}", status=None)
        rows = done.stdout.splitlines()
        if done.returncode != 0:
            assert (done.returncode, "original" in done.stderr or "copy" in done.stderr) == (
                2,
                True,
            )
        elif table == "spectrum":
            assert len(rows) > 1
            assert set(rows) <= set(
                rpswave("export --table spectrum", original).stdout.splitlines()
            )
    truth = load(original)
    try:
        copy = Result("copy.nc")
        power, same = (
            copy.power(0)[0],
            (truth["mu"] == copy["mu"][0]) & (truth["zeta"] == copy["zeta"][0]),
        )
    except PlotError:
        assert change != "rows reversed"
    else:
        np.testing.assert_array_equal(power, truth["power"][same][0].mean(axis=0))
