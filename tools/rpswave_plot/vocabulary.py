"""What the figures know of a model beyond its file: symbols, labels and usual choices."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .plane import Plane

# The datasets of a model file's parameters start with this.
OWN = "parameter_"


class Vocabulary:
    """This one serves any model. A model that has words of its own overrides some."""

    # The parameters by which the model's files are known, and those of them that lead a title.
    parameters: tuple[str, ...] = ()
    leading: tuple[str, ...] = ()
    # Values of parameters that a title leaves out.
    unsaid: Mapping[str, float] = {}

    symbols: Mapping[str, str] = {"capacity": "N"}
    axis_names: Mapping[str, str] = {"capacity": "capacity"}
    labels: Mapping[str, str] = {
        "mean_variance": "variance of ξ",
        "variance": "variance of ξ",
        "peak_power": "power in the peak band",
        "density": "density of a species",
        "final_density": "density of a species at the end",
        "extinction_time": "mean time to the first loss",
        "loss_chance": "chance of losing a species",
        "cores": "number of cores",
        "spiral_wavelength": "wavelength of the spirals",
        "final_survival": "chance that a species survives",
        "loss_time": "mean time at which a species is lost",
        "survival_exponent": "exponent of survival",
        "density_exponent": "exponent of the density",
        "spread_exponent": "exponent of the spread",
        "density_slope": "slope of the density in time",
        "spatial_contrast": "spatial contrast",
        "temporal_contrast": "temporal contrast",
    }

    # Its own settings of a whole file: those that change the answer, and those that should not.
    physical: tuple[str, ...] = ()
    incidental: tuple[str, ...] = ()
    # What is measured if the settings do not say.
    observables: tuple[str, ...] = ("spectrum",)

    # The species, where the file has no model's text to name them.
    species: tuple[str, ...] = ()
    # Whether a symmetry makes them alike, so that one line of their mean can stand for all.
    species_are_alike = False

    # The datasets of a spectral line's centre and half width, the best pair first.
    spectral_lines: tuple[tuple[str, str], ...] = (("theory_frequency", "theory_damping"),)
    no_theory_hint = "theory_status says why"

    # The regimes that the labels of theory_status stand for.
    regimes: Mapping[str, str] = {
        "unstable_wavenumber": "Turing-unstable",
        "cycle": "oscillating",
        "absorbing": "extinct",
    }

    # Along each curve the measure `signed` passes 0 at `crossing`, which `searches` look for.
    signed: str | None = None
    crossing: str | None = None
    # The status of a curve that is known to have no crossing, and the words for it.
    never_crosses = ("", "")
    searches: tuple[str, ...] = ()
    no_curves_hint = "the crossings of any model come from rpswave find"

    def symbol(self, name: str) -> str:
        return self.symbols.get(name, name.removeprefix(OWN))

    def axis_name(self, setting: str) -> str:
        symbol = self.symbol(setting)
        return f"{self.axis_names[setting]} {symbol}" if setting in self.axis_names else symbol

    def usual_measure(
        self, observables: Collection[str], settings: Mapping[str, str]
    ) -> str | None:
        """What a sweep draws, if one of the model's own observables decides that."""
        return None

    def theory_of(self, measure: str, stored: Callable[[str], NDArray[Any]]) -> NDArray[Any]:
        """A measure's theory, from those that are stored."""
        return stored(measure.removeprefix("mean_"))

    def crossing_terms(self, shared: Mapping[str, str]) -> list[str]:
        """For a title: how the crossing is defined, as far as these settings say."""
        return []

    def lines_over(self, plane: Plane) -> Callable[[Axes, NDArray[Any]], None] | None:
        """What draws the model's own lines over some rows of a heat map, if it has any."""
        return None
