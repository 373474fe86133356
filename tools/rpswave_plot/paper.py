"""Lays out the paper's seven figures from the files that tools/reproduce-paper makes."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from pathlib import Path

from matplotlib.axes import Axes

from . import layout, maps, spectrum, style, trajectory
from .cyclic import phase
from .result import Result
from .table import Table


def name_lattices(panels: list[Axes], fields: list[Path]) -> list[Axes]:
    for axes, result in zip(panels, map(Result, fields)):
        axes.set_title(result.lattice_text)
    layout.finish(panels, "Mean field: " + Table(fields).common(), [])
    return panels


def paper_figures(folder: Path) -> Iterator[list[Axes]]:
    fields = [folder / "fig2-ring.h5", folder / "fig2-square.h5"]
    yield phase.plot_phase(folder / "fig1.h5")

    patterns = list(style.new_figure(11, 4.4).subplots(1, 2))
    for axes, result in zip(patterns, map(Result, fields)):
        trajectory.draw_trajectory(axes, result, 0)
    yield name_lattices(patterns, fields)

    space_time, ring = [style.new_figure(6.5, 4.4).subplots()], Result(fields[0])
    maps.draw_maps(space_time, ring, {"": ring.power(0)[0]})
    layout.add_title(space_time[0], ring.title(0))
    yield space_time

    temporal = list(style.new_figure(11, 4).subplots(1, 2))
    for file, axes in zip(fields, temporal):
        trajectory.plot_temporal(file, axes=axes)
    yield name_lattices(temporal, fields)

    yield spectrum.plot_spectrum(folder / "fig5.h5")
    yield trajectory.plot_trajectory(folder / "fig6.h5")
    yield spectrum.plot_spectrum(folder / "fig7.h5")


def main(folder: Path) -> None:
    for number, panels in enumerate(paper_figures(folder), start=1):
        style.save(panels, folder / f"fig{number}.png")
    print(f"Drew fig1.png to fig7.png in {folder}.", file=sys.stderr)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
