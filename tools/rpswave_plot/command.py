"""Chooses the figure that suits a file, and saves it."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from matplotlib.figure import Figure

from . import phase, spectrum, style, trajectory
from .result import PlotError, Result

FORMATS = (".png", ".pdf", ".svg", ".gif")


def suitable_kind(result: Result, point_chosen: bool) -> str:
    one_point = point_chosen or result.points == 1
    swept = result.swept()
    if result.command == "meanfield" and "trajectory" in result:
        return "trajectory"
    if one_point:
        # With a realisation or two, and no theory to compare with, the pattern is the result.
        few = "power" in result and result["realisations"].max() <= 2
        unstable = result["mu"].max() <= result["mu_hopf"].min()
        return "trajectory" if few and unstable and "trajectory" in result else "spectrum"
    if result.command == "mustar":
        return "capacity" if result.swept("curve_") == ["capacity"] else "phase"
    if result.command == "theory":
        return "phase" if result.swept("curve_") else "spectrum"
    return "grid" if "mu" in swept and len(swept) > 1 else "sweep"


def figure_of(result: Result, kind: str, point: int, measure: str | None) -> Figure:
    makers: dict[str, Callable[[], Figure]] = {
        "spectrum": lambda: spectrum.spectrum_figure(result, point),
        "temporal": lambda: spectrum.temporal_figure(result, point),
        "trajectory": lambda: trajectory.trajectory_figure(result, point),
        "phase": lambda: phase.phase_figure(result),
        "capacity": lambda: phase.capacity_figure(result),
        "grid": lambda: phase.grid_figure(result, measure),
        "sweep": lambda: phase.sweep_figure(result, measure),
    }
    if kind not in makers:
        raise PlotError(f"kind = {kind}: it must be one of {', '.join(makers)}")
    return makers[kind]()


def plot(
    file: Path, output: Path, kind: str | None, point: str | None, measure: str | None
) -> None:
    if output.suffix.lower() not in FORMATS:
        raise PlotError(f"'{output}' must end in one of {', '.join(FORMATS)}")
    if output.exists() and output.samefile(file):
        raise PlotError(f"'{output}' is the result itself; choose another output")
    result = Result(file)
    if point is not None and not (point.isdecimal() and int(point) < result.points):
        raise PlotError(f"point = {point}: it must be a whole number from 0 to {result.points - 1}")
    index = int(point or 0)
    if output.suffix.lower() == ".gif":
        trajectory.save_film(result, index, output)
        return
    kind = kind.lower() if kind else suitable_kind(result, point is not None)
    figure = figure_of(result, kind, index, measure)
    style.add_warnings(figure, result.warnings)
    style.save(figure, output)


def main(words: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="rpswave plot")
    parser.add_argument("file", type=Path)
    parser.add_argument("--output", type=Path, required=True)
    for name in ("--kind", "--point", "--measure"):
        parser.add_argument(name)
    arguments = parser.parse_args(words)
    try:
        plot(**vars(arguments))
    except (PlotError, OSError) as error:
        print(f"rpswave: error: {error}", file=sys.stderr)
        return 2 if isinstance(error, (PlotError, FileNotFoundError, PermissionError)) else 1
    print(f"Drew '{arguments.output}'.", file=sys.stderr)
    return 0
