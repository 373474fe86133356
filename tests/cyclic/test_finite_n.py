import csv
import io

import numpy as np
from program import SIGMAS, distance, load, rpswave

FINITE = ("theory_finite", "theory_finite_sampled", "variance_finite", "damping_finite")


def test_it_fits_the_rates_of_figure_7_where_linear_noise_does_not():
    done = rpswave(
        "run --capacity 50 --cells 16 --mu 0.05 --burn-in 200 --engine lanes --realisations 192 "
        "-o run.h5"
    )
    data = load("run.h5")
    for measured, finite, linear, accuracy in (
        ("mean_variance", "variance_finite", "theory_variance", 0.03),
        ("peak_power", "peak_power_finite", "theory_peak_power", 0.07),
        ("damping", "damping_finite", "theory_damping", 0.05),
        ("frequency", "frequency_finite", "theory_frequency", 0.01),
    ):
        assert abs(data[measured] / data[finite] - 1) < accuracy, measured
        assert abs(data[measured] / data[linear] - 1) > 9 * accuracy, measured
    assert "Simulation and finite-N theory agree to" in done.stdout
    assert "Against linear-noise theory (large N), variance is" in done.stdout


def test_its_shift_of_the_modes_is_that_of_a_square_with_exchange():
    rpswave(
        "run --capacity 300 --cells 3 --dimensions 2 --exchange 0.6 --beta 1.3 --sigma 0.7 "
        "--mu 0.2 --burn-in 20 --interval 0.25 --samples 512 --engine lanes --realisations 64 "
        "-o run.h5"
    )
    data = load("run.h5")
    assert distance(data, "frequency", data["frequency_finite"]) < SIGMAS
    assert distance(data, "frequency", data["theory_frequency"]) > SIGMAS


def test_every_command_stores_the_same_theory_or_says_why_not():
    settings = "--capacity [4,40] --cells 5 --mu [0.02,0.1] --samples 32 --burn-in 5"
    rpswave(f"theory {settings} -o theory.h5", ranks=2)
    theory = load("theory.h5")
    assert list(theory["theory_finite_status"]) == [1, 1, 3, 0]
    assert [np.isfinite(power).all() for power in theory["theory_finite"]] == [0, 0, 0, 1]
    assert list(np.isfinite(theory["mu_star_finite"])) == [False, True]
    rpswave(f"run {settings} --realisations 2 -o run.h5")
    rpswave("merge run.h5 -o merged.h5")
    rpswave("spectrum run.h5 -o again.h5")
    for name in ("run.h5", "merged.h5", "again.h5"):
        for dataset in (*FINITE, "mu_star_finite"):
            np.testing.assert_array_equal(load(name)[dataset], theory[dataset])
    rpswave(f"meanfield {settings} -o field.h5")
    assert np.isnan(load("field.h5")["theory_finite"]).all()
    last = list(csv.DictReader(io.StringIO(rpswave("export run.h5 --table spectrum").stdout)))[-1]
    assert float(last["theory_finite_sampled"]) == theory["theory_finite_sampled"][-1, -1, -1]


def test_a_job_that_is_out_of_time_leaves_a_dear_theory_for_later():
    rpswave(
        "run --cells 1024 --mu linspace(0.05,0.1,8) --samples 4 --trajectories 0 "
        "--time-limit 0:01 -o run.h5",
        status=75,
    )
    data = load("run.h5")
    assert (data["theory_finite_status"] == 9).all()
    assert np.isfinite(data["theory"]).all()
