"""Chooses the figure that suits the files, and saves it."""

from __future__ import annotations

import argparse
import os
import re
import sys
import warnings
from collections.abc import Callable
from contextlib import nullcontext, suppress
from pathlib import Path

import matplotlib
import matplotlib.style
import numpy as np
from matplotlib.axes import Axes

from . import (
    crossing,
    distribution,
    front,
    grid,
    layout,
    measures,
    overlay,
    profiles,
    regimes,
    spectrum,
    spirals,
    spreading,
    style,
    trajectory,
)
from .cyclic import capacity, phase, window
from .result import NothingToDraw, PlotError
from .table import Files, Table

FORMATS = (".png", ".pdf", ".svg", ".gif")
MOST_PIXELS = 200_000_000
INCHES = {"": 1, "in": 1, "cm": 1 / 2.54, "mm": 1 / 25.4}

KEYED = ("colour", "marker", "labels")
# Each kind's function, and the options that it takes beside `where`.
KINDS: dict[str, tuple[Callable[..., Axes | list[Axes]], tuple[str, ...]]] = {
    "spectrum": (spectrum.plot_spectrum, ("point", "species")),
    "temporal": (trajectory.plot_temporal, ("point",)),
    "trajectory": (trajectory.plot_trajectory, ("point", "times", "labels")),
    "spectra": (overlay.plot_spectra, ("points", *KEYED)),
    "phase": (phase.plot_phase, ("against", *KEYED)),
    "capacity": (capacity.plot_capacity, KEYED),
    "window": (window.plot_window, KEYED),
    "grid": (grid.plot_grid, ("measure", "against", "up", "species")),
    "regimes": (regimes.plot_regimes, ("against", "up", "species")),
    "crossing": (crossing.plot_crossing, ("against", "log", *KEYED)),
    "sweep": (measures.plot_sweep, ("measure", "against", "log", "species", *KEYED)),
    "series": (profiles.plot_series, ("points", "log", "species", *KEYED)),
    "extinction": (profiles.plot_extinction, ("points", "log", "species", *KEYED)),
    "structure": (profiles.plot_structure, ("points", "log", "species", *KEYED)),
    "spirals": (spirals.plot_spirals, ("points", "times", *KEYED)),
    "profile": (front.plot_profile, ("points", "log", "species", "times", *KEYED)),
    "spreading": (spreading.plot_spreading, ("points", "log", "species", *KEYED)),
    "distribution": (
        distribution.plot_distribution,
        ("points", "measure", "log", "species", *KEYED),
    ),
}
# To pass over one of these in silence would mislead.
STRICT = ("species", "times", "up", *KEYED)
# These are tried in turn if the kind that suits the files has nothing to draw.
FALLBACKS = (
    *("profile", "distribution", "series", "extinction", "structure"),
    *("sweep", "phase", "spectra", "trajectory"),
)


def kind_for_one_point(table: Table) -> str:
    result = table.results[0]
    # With a realisation or two, and no theory to compare with, the pattern is the result.
    few = table["realisations"].max() <= 2 and not (table["theory_status"] == 0).any()
    pattern = "trajectory" in result and (few or not result.stochastic)
    return "trajectory" if pattern else "spectrum"


def shows_only_patterns(table: Table) -> bool:
    """Whether a sweep has neither a theory nor a crossing to chart, but has trajectories."""
    crossing = table.vocabulary.crossing
    if crossing is None or len(table.rows) == len(table.results):
        return False
    if not all(crossing in result for result in table.results):
        return False
    curves = table.curves()
    answered = np.isfinite(curves[crossing]) | curves.never_cross()
    has_chart = (table["theory_status"] == 0).any() or answered.any()
    return not has_chart and trajectory.has_few_trajectories(table)


def kind_for_observables(table: Table) -> str:
    """For files with no spectrum."""
    shared = set.intersection(*(set(result.observables) for result in table.results))
    if {"profile", "extinction"} <= shared:
        return "spreading"  # a cluster that may die is known by its exponents
    own: list[str] = [name for name in ("profile", "distribution") if name in shared]
    first = table.results[0].observables
    own += [name for name in ("extinction", "series", "structure") if name in first]
    return own[0] if own else "sweep"


def suitable_kind(asked: argparse.Namespace, points: list[int]) -> str:
    table = Table(asked.files, where=asked.where)
    commands, varied = {result.command for result in table.results}, table.varied()
    several, searches = len(table.results) > 1, [result.is_find for result in table.results]
    is_keyed = any(getattr(asked, name) is not None for name in KEYED)
    if (asked.measure or "").lower() in distribution.CHANCES:
        return "distribution"
    if asked.up or (any(searches) and not all(result.searched for result in table.results)):
        return "grid" if asked.measure else "regimes"
    if all(searches) and not points and asked.times is None:
        return "sweep" if asked.measure or asked.species is not None else "crossing"
    is_plane = not several and len(varied) == 2 and len(table.rows) > profiles.MOST_LINES
    if commands == {"theory"} and "curve" not in table and is_plane and not (points or is_keyed):
        return "regimes"
    if "theory" not in commands and not table["realisations"].any():
        raise PlotError(table.results[0].why_empty())
    charted = asked.measure or asked.against or asked.species is not None
    if not charted and all("core_series" in result for result in table.results):
        return "spirals"
    if asked.times is not None:
        has_profiles = all("profile" in result for result in table.results)
        return "profile" if has_profiles else "trajectory"
    if not (charted or points or asked.colour or asked.marker) and shows_only_patterns(table):
        return "trajectory"
    curves = table.curves().varied() if "curve" in table else []
    observables = table.results[0].observables
    are_searches = bool(curves) and all(result.searched for result in table.results)
    if "spectrum" not in observables and not (are_searches and not points):
        kind = kind_for_observables(table)
        if kind == "sweep" and commands == {"theory"}:
            return "phase"
        is_study = not points and len(table.rows) > (
            3 if kind == "extinction" else profiles.MOST_LINES
        )
        is_study = is_study and commands != {"theory"}
        return "sweep" if asked.measure or asked.against or is_study else kind
    if points:
        return "spectra" if several or len(points) > 1 else kind_for_one_point(table)
    if asked.species is not None and (several or varied):
        return "sweep"
    if not several and not asked.measure and (not varied or commands == {"meanfield"}):
        return "spectrum" if asked.species is not None else kind_for_one_point(table)
    if commands == {"theory"} and "curve" not in table:
        return "spectra"
    if commands <= {*table.vocabulary.searches, "theory"} and not asked.measure:
        if curves:
            return "capacity" if curves == ["capacity"] and not asked.against else "phase"
        return "spectra" if commands == {"theory"} else "sweep"
    if len(table.rows) == len(table.results) and not (asked.measure or asked.against):
        return "spectra"
    along = table.results[0].along
    gridded = along in varied and curves and not several and not table.results[0].searched
    return "grid" if gridded and asked.against != along and not is_keyed else "sweep"


def parse_points(text: str | None) -> list[int]:
    words = [] if text is None else re.split(r"[,\s]+", text.strip("[] "))
    if not all(word.isdecimal() for word in words):
        raise PlotError(f"point = {text}: it must be a whole number from 0, or a list as 0,2,5")
    return [int(word) for word in words]


def parse_size(text: str) -> tuple[float, float]:
    found = re.fullmatch(r"(\d+\.?\d*) *[x×,] *(\d+\.?\d*) *(|in|cm|mm)", text.strip().lower())
    width, height = (float(n) * INCHES[found[3]] for n in found.group(1, 2)) if found else (0, 0)
    if not (1 <= width <= 100 and 1 <= height <= 100):
        raise PlotError(f"size = {text}: give inches from 1 to 100, as 6x4; or 8.6x6cm")
    return round(width, 6), round(height, 6)


def parse_dpi(text: str) -> int:
    if not (text.isdecimal() and 20 <= int(text) <= 2400):
        raise PlotError(f"dpi = {text}: it must be a whole number from 20 to 2400")
    return int(text)


def use_style(name: str) -> None:
    known = ["default", *(name for name in matplotlib.style.available if name[0] != "_")]
    if name not in known and not Path(name).is_file():
        raise PlotError(f"style = {name}: it must be a style file, or one of {', '.join(known)}")
    matplotlib.style.use(name if name in known else Path(name).absolute())


def one_of(kind: str, asked: argparse.Namespace, points: list[int]) -> tuple[Files, int | None]:
    """The file and point of a picture that shows only one."""
    if len(points) > 1 or (len(asked.files) > 1 and asked.where is None):
        raise PlotError(f"{kind} draws one point of one file; --kind spectra overlays several")
    return asked.files if len(asked.files) > 1 else asked.files[0], points[0] if points else None


def draw(kind: str, asked: argparse.Namespace, points: list[int]) -> list[Axes]:
    if kind not in KINDS:
        raise PlotError(f"kind = {kind}: it must be one of {', '.join(KINDS)}")
    function, options = KINDS[kind]
    for option in STRICT:
        if getattr(asked, option) is not None and option not in options:
            kinds = ", ".join(name for name, (_, its) in KINDS.items() if option in its)
            raise PlotError(f"{kind} takes no --{option}; these kinds do: {kinds}")
    files = asked.files
    point: int | list[int] | None = points or None
    if "point" in options and kind != "trajectory":
        files, point = one_of(kind, asked, points)
    values = {**vars(asked), "point": point, "points": points or None}
    drawn = function(files, where=asked.where, **{name: values[name] for name in options})
    return drawn if isinstance(drawn, list) else [drawn]


def draw_asked(asked: argparse.Namespace, points: list[int]) -> list[Axes]:
    """Where the user has left the choice to us, any picture is better than none."""
    if asked.kind:
        return draw(asked.kind.lower(), asked, points)
    kind = suitable_kind(asked, points)
    try:
        return draw(kind, asked, points)
    except NothingToDraw as reason:
        if asked.measure or asked.against:
            raise
        for other in FALLBACKS:
            if not points or {"point", "points"} & set(KINDS[other][1]):
                with suppress(PlotError):
                    panels = draw(other, asked, points)
                    warnings.warn(f"{reason}; drawing {other} instead", stacklevel=1)
                    return panels
        raise


def plot(asked: argparse.Namespace) -> None:
    output = asked.output
    if output.suffix.lower() not in FORMATS:
        raise PlotError(f"'{output}' must end in one of {', '.join(FORMATS)}")
    if output.exists() and any(output.samefile(file) for file in asked.files):
        raise PlotError(f"'{output}' is the result itself; choose another output")
    points = parse_points(asked.point)
    size = parse_size(asked.size) if asked.size else None
    dpi = parse_dpi(asked.dpi) if asked.dpi else None
    if asked.style:
        use_style(asked.style)
    if output.suffix.lower() == ".gif":
        if len(points) > 1 or (len(asked.files) > 1 and asked.where is None):
            raise PlotError("a GIF shows one point of one file")
        if asked.species is not None:
            raise PlotError("a GIF shows every species; leave out --species")
        if any(getattr(asked, name) is not None for name in KEYED):
            raise PlotError("a GIF has no lines; leave out --colour, --marker and --labels")
        files, point = one_of("a GIF", asked, points)
        trajectory.save_film(files, output, point, size, dpi, times=asked.times, where=asked.where)
        return
    dpi = dpi or style.DOTS_PER_INCH
    with style.sized(size):
        figure = draw_asked(asked, points)[0].figure.figure
        pixels = figure.get_size_inches().prod() * dpi**2
        if output.suffix.lower() == ".png" and pixels > MOST_PIXELS:
            raise PlotError("the picture would have over 200 million pixels; lower --size or --dpi")
        style.save(figure, output, dpi)


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="rpswave plot", description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("-o", "--output", type=Path, required=True)
    for name in (
        "kind",
        "point",
        "where",
        "measure",
        "against",
        "log",
        "size",
        "dpi",
        "style",
        *STRICT,
    ):
        parser.add_argument(f"--{name}")
    parser.add_argument("--no-warnings", action="store_true")
    parser.add_argument("--program", help="the rpswave that computes fine curves of theory")
    asked = parser.parse_args(arguments)
    if asked.program:
        os.environ["RPSWAVE"] = asked.program
    matplotlib.use("agg")
    warnings.formatwarning = lambda message, *_: f"rpswave: warning: {message}\n"
    try:
        with layout.without_warnings() if asked.no_warnings else nullcontext():
            plot(asked)
    except (PlotError, OSError) as error:
        print(f"rpswave: error: {error}", file=sys.stderr)
        return 2 if isinstance(error, (PlotError, FileNotFoundError, PermissionError)) else 1
    print(f"Drew '{asked.output}'.", file=sys.stderr)
    return 0
