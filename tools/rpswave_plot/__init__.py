"""Pictures of rpswave's result files. It needs neither MPI nor rpswave itself.

Each `plot_` function takes a file's name, or a list of names to compare, and returns matplotlib
axes: one for a figure of one panel, which may be passed in as `axes`, and otherwise a list.
"""

from .crossing import plot_crossing
from .cyclic.capacity import plot_capacity
from .cyclic.phase import plot_phase
from .cyclic.window import plot_window
from .dataset import open_dataset
from .distribution import plot_distribution
from .front import plot_profile
from .grid import plot_grid
from .layout import ResultWarning, without_warnings
from .measures import plot_sweep
from .overlay import plot_spectra
from .profiles import plot_extinction, plot_series, plot_structure
from .regimes import plot_regimes
from .result import PlotError
from .spectrum import plot_spectrum
from .spirals import plot_spirals
from .spreading import plot_spreading
from .style import save, sized
from .trajectory import plot_temporal, plot_trajectory, save_film

__version__ = "1.3.0"

__all__ = [
    "PlotError",
    "ResultWarning",
    "open_dataset",
    "plot_capacity",
    "plot_crossing",
    "plot_distribution",
    "plot_extinction",
    "plot_grid",
    "plot_phase",
    "plot_profile",
    "plot_regimes",
    "plot_series",
    "plot_spectra",
    "plot_spectrum",
    "plot_spirals",
    "plot_spreading",
    "plot_structure",
    "plot_sweep",
    "plot_temporal",
    "plot_trajectory",
    "plot_window",
    "save",
    "save_film",
    "sized",
    "without_warnings",
]
