"""Runs `plot` in the process of the test, which spares starting Python, and checks the figure."""

import contextlib
import io
import shlex
import warnings
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np
from matplotlib import pyplot
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from program import PROGRAM, run
from rpswave_plot import command, style, trajectory


class Drawn(NamedTuple):
    status: int
    said: str
    figure: Figure


def shows_line(axes, line):
    """Whether a marker, or a piece of the line, lies within the limits."""
    x, y = line.get_xydata().T
    (left, right), (bottom, top) = sorted(axes.get_xlim()), sorted(axes.get_ylim())
    within = (x >= left) & (x <= right) & (y >= bottom) & (y <= top)
    is_marked = line.get_marker() not in ("None", "", None)
    is_data = line.get_transform() is axes.transData
    if line.get_marker() == "x" and not is_data:  # curves that have no pattern
        return bool(((x >= left) & (x <= right)).any())
    return is_data and within.any() and (is_marked or np.isfinite(x + y).sum() > 1)


def is_empty(axes):
    if not axes.axison:
        return not axes.texts
    meshes = [one for one in axes.collections if isinstance(one, QuadMesh)]
    arrays = [np.ma.masked_invalid(one.get_array()) for one in (*axes.images, *meshes)]
    return not any(array.count() for array in arrays) and not any(
        shows_line(axes, line) for line in axes.lines
    )


def plot(words):
    """It must draw something in every panel, or else refuse with a reason."""
    figures, said = [], io.StringIO()

    def save(figure, path, dpi):
        figures.append(figure)
        if hasattr(figure, "set_layout_engine"):
            figure.set_layout_engine("none")  # it would take most of the time
        figure.savefig(io.BytesIO(), format="raw", dpi=20)

    with contextlib.ExitStack() as stack:
        stack.callback(pyplot.close, "all")
        stack.enter_context(mock.patch.object(style, "save", save))
        stack.enter_context(mock.patch.object(trajectory, "MOST_FRAMES", 2))
        stack.enter_context(mock.patch.object(warnings, "formatwarning"))
        stack.enter_context(contextlib.redirect_stderr(said))
        caught = stack.enter_context(warnings.catch_warnings(record=True))
        warnings.simplefilter("always")
        status = command.main(["--dpi=20", "--output=picture.png", *shlex.split(words)])
    # A warning from a library means that it was given something that it cannot draw.
    noise = [
        str(one.message)
        for one in caught
        if issubclass(one.category, RuntimeWarning)
        or any(words in str(one.message) for words in ("log-scale", "identical", "non-positive"))
    ]
    assert noise == [], words
    text = said.getvalue() + "".join(f"{one.message}\n" for one in caught)
    assert status in (0, 2), (words, text)
    assert status == 0 or gives_reason(text), (words, text)
    empty = [n for figure in figures for n, axes in enumerate(figure.axes) if is_empty(axes)]
    assert empty == [], words
    return Drawn(status, text, figures[0] if figures else None)


def gives_reason(said):
    """A few words, which are not those of a fault in the program."""
    reason = said.partition("rpswave: error: ")[2]
    return len(reason.split()) > 3 and "has no dataset" not in reason


def next_line(done):
    lines = [line for line in done.stdout.splitlines() if line.startswith("Next: ")]
    assert len(lines) == 1, done.stdout
    return lines[0].removeprefix("Next: ")


def follow(done):
    """Does what a finished command suggests, and what that suggests. Returns the last line."""
    line = next_line(done)
    program, name, *words = shlex.split(line)
    assert program == Path(PROGRAM).name
    if name == "plot":
        drawn = plot(shlex.join(words))
        assert drawn.status == 0, drawn.said
        return line
    again = run([PROGRAM, name, *words])
    if "Next: " not in again.stdout:
        return line
    assert next_line(again) != line
    return follow(again)
