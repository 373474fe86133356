"""Lays out the paper's seven figures from the files that tools/reproduce-paper makes."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from pathlib import Path

from matplotlib.figure import Figure

from . import phase, spectrum, style, trajectory
from .result import Result


def paper_figures(folder: Path) -> Iterator[Figure]:
    ring, square = Result(folder / "fig2-ring.h5"), Result(folder / "fig2-square.h5")
    yield phase.phase_figure(Result(folder / "fig1.h5"))

    patterns = style.new_figure(11, 4.4)
    for axes, result in zip(patterns.subplots(1, 2), (ring, square)):
        trajectory.draw_trajectory(axes, result, 0)
        axes.set_title(result.title(0))
    yield patterns

    space_time = style.new_figure(6.5, 4.4)
    spectrum.draw_maps([space_time.subplots()], ring, {ring.title(0): ring.power(0)[0]})
    yield space_time

    temporal = style.new_figure(11, 4)
    for axes, result in zip(temporal.subplots(1, 2), (ring, square)):
        spectrum.draw_temporal(axes, result, 0)
        axes.set_title(result.title(0))
    yield temporal

    yield spectrum.spectrum_figure(Result(folder / "fig5.h5"), 0)
    yield trajectory.trajectory_figure(Result(folder / "fig6.h5"), 0)
    yield spectrum.spectrum_figure(Result(folder / "fig7.h5"), 0)


def main(folder: Path) -> None:
    for number, figure in enumerate(paper_figures(folder), start=1):
        style.save(figure, folder / f"fig{number}.png")
    print(f"Drew fig1.png to fig7.png in {folder}.", file=sys.stderr)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
