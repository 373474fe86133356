"""The built-in model's names, for the general figures to look up."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..vocabulary import Vocabulary

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ..plane import Plane

MEASURE_OF_CRITERION = {"peak": "margin", "quality": "quality", "length": "correlation_length"}


class CyclicVocabulary(Vocabulary):
    parameters = ("beta", "sigma", "zeta", "mu", "delta", "exchange")
    leading = ("mu", "zeta")
    unsaid = {"exchange": 0}  # the paper has none

    symbols = {
        **Vocabulary.symbols,
        "beta": "β",
        "sigma": "σ",
        "zeta": "ζ",
        "mu": "μ",
        "delta": "δ",
        "mu_star": "μ*",
    }
    axis_names = {
        **Vocabulary.axis_names,
        "beta": "birth rate",
        "sigma": "selection rate",
        "zeta": "replacement rate",
        "mu": "mutation rate",
        "delta": "diffusivity",
    }
    labels = {
        **Vocabulary.labels,
        "margin": "margin: positive while patterns last",
        "quality": "quality ω / 2γ",
        "correlation_length": "correlation length, in cells",
        "damping": "damping γ",
        "frequency": "frequency ω",
        "total_damping": "damping of the total mode",
    }

    physical = ("criterion", "threshold")
    incidental = ("estimator",)
    observables = ("spectrum", "modes")

    species = ("A", "B", "C")
    species_are_alike = True

    spectral_lines = (("frequency", "damping"), *Vocabulary.spectral_lines)
    no_theory_hint = "is mu <= mu_H?"

    # Below the Hopf line the fixed point gives way to a limit cycle.
    regimes = {**Vocabulary.regimes, "unstable": "oscillating"}

    signed = "margin"
    crossing = "mu_star"
    never_crosses = ("no_pattern", "no pattern at any μ")
    searches = ("mustar",)
    no_curves_hint = "μ* needs the observable modes; ask for it with --observables"

    def usual_measure(
        self, observables: Collection[str], settings: Mapping[str, str]
    ) -> str | None:
        return MEASURE_OF_CRITERION[settings["criterion"]] if "modes" in observables else None

    def theory_of(self, measure: str, stored: Callable[[str], NDArray[Any]]) -> NDArray[Any]:
        if measure == "quality":
            return np.asarray(stored("frequency") / stored("damping") / 2)
        return super().theory_of(measure, stored)

    def crossing_terms(self, shared: Mapping[str, str]) -> list[str]:
        if "criterion" not in shared:
            return []
        terms = [f"criterion “{shared['criterion']}”"]
        if shared["criterion"] != "peak" and "threshold" in shared:
            terms.append(f"threshold {shared['threshold']}")
        return terms

    def lines_over(self, plane: Plane) -> Callable[[Axes, NDArray[Any]], None] | None:
        from .grid import lines_of_mu_star  # it needs the modules that need this one

        return lines_of_mu_star(plane)
