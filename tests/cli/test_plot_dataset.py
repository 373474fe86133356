"""open_dataset puts each number at its settings."""

import sys

import numpy as np
import pytest
from program import ROOT, load, rpswave
from rpswave_plot import open_dataset

TINY = "--burn-in 10 --samples 32"


def test_sweeps_have_the_settings_in_which_points_and_files_differ():
    rpswave(
        f"run {TINY} --capacity [10,20] --mu linspace(0.1,0.4,4) --cells [2,4] "
        "--realisations 2 -o a.h5"
    )
    data, stored = open_dataset(["a-4.h5", "a-2.h5"]), load("a-2.h5")
    assert data.damping.dims == ("capacity", "mu", "cells")
    assert data.mu_star_theory.dims == ("capacity", "cells")
    for point, (capacity, mu) in enumerate(zip(stored["capacity"], stored["mu"])):
        one = data.sel(capacity=capacity, mu=round(mu, 1), cells=2)
        np.testing.assert_array_equal(one.power.sel(k=stored["k"]), stored["power"][point])
        assert one.density.sel(species="B") == stored["density"][point, 1]
    assert data.power.sel(cells=2).isel(k=1).isnull().all()
    assert (data.zeta, data.criterion, data.flags.dtype.kind) == (0.6, "peak", "i")
    assert "trajectory" not in data
    chosen = open_dataset("a-2.h5", where="capacity=20", variables=["trajectory"])
    np.testing.assert_array_equal(chosen.trajectory, stored["trajectory"][stored["capacity"] == 20])


def test_a_search_has_its_curves_and_the_steps_along_them():
    rpswave(f"mustar {TINY} --cells 2 --capacity [10,20] --zeta [0,1] --tolerance 0.5 -o a.h5")
    one, stored = open_dataset("a.h5").sel(capacity=20, zeta=1), load("a.h5")
    curve = (stored["curve_capacity"] == 20) & (stored["curve_zeta"] == 1)
    np.testing.assert_array_equal(one.mu_star, stored["mu_star"][curve][0])
    on_it = (stored["capacity"] == 20) & (stored["zeta"] == 1)
    order = np.argsort(stored["mu"][on_it])
    for name in ("mu", "margin"):
        np.testing.assert_array_equal(one[name][: len(order)], stored[name][on_it][order])


def test_a_models_parameters_have_their_plain_names():
    model = ROOT / "configs/models/predator-prey.model"
    rpswave(f"theory --model {model} --set birth=[0.3,0.2] --samples 4 -o a.h5")
    stored = load("a.h5")
    expected = stored["theory_density"][stored["parameter_birth"] == 0.3][0]
    np.testing.assert_array_equal(open_dataset("a.h5").theory_density.sel(birth=0.3), expected)
    np.testing.assert_array_equal(open_dataset("a.h5", "birth=3/10").theory_density, expected)


def test_without_xarray_it_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(ImportError, match="pip install xarray"):
        open_dataset("a.h5")
