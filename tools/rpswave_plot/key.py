"""Tells the lines of a study apart: colour stands for some settings, and the marker for the rest.

So a legend grows as the sum of the settings' values, and not as their product.
"""

from __future__ import annotations

import shlex
import warnings
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, Union

import numpy as np
from matplotlib.lines import Line2D

from . import legend, style
from .result import Array, PlotError, as_label
from .table import Table
from .where import conditions_text, full_name, plain_names, value_text

# A list, or text with semicolons between the labels; or with commas, if it has no semicolon.
Labels = Union[str, Sequence[str], None]

# A legend that has no room lists only so many colours and markers.
SHORTER_LEGENDS = (12, 8, 5, 3, 2)
SUGGESTED_VALUES = 4
MARKERS_ON_A_LINE = 6


def label_list(labels: Labels) -> list[str]:
    if isinstance(labels, str):
        labels = labels.removesuffix(";").split(";" if ";" in labels else ",")
    return [as_label(str(label).strip()) for label in ([] if labels is None else labels)]


def spread(items: Sequence[Any], most: int) -> list[Any]:
    """Evenly from the first to the last."""
    places = np.linspace(0, len(items) - 1, min(most, len(items)))
    return [items[place] for place in np.round(places).astype(int)]


class Key:
    """Each line is some rows of a table, and perhaps one species."""

    def __init__(
        self,
        table: Table,
        lines: Sequence[Array],
        species: Sequence[str | None] | None = None,
        colour: str | None = None,
        marker: str | None = None,
        labels: Labels = None,
    ) -> None:
        self.table, self.count = table, len(lines)
        # By name, each line's value of whatever tells lines apart.
        self.values: dict[str, list[Any]] = {}
        # The words for values that are places in a list.
        self.words: dict[str, list[str]] = {}
        # The settings that the files' labels stand for.
        self.of_file: list[str] = []
        if species and any(species):
            self.values["species"] = [table.species.index(name or "") for name in species]
            self.words["species"] = list(map(as_label, table.species))
        for name in table.varied():
            if all(len(set(table.settings[name][rows])) == 1 for rows in lines):
                self.values[name] = [table.settings[name][rows[0]] for rows in lines]
        given = label_list(labels)
        sources = [{table.files.index(table.rows[row][0].name) for row in rows} for rows in lines]
        if all(len(files) == 1 for files in sources) and len(table.files) > 1:
            if len(given) == len(table.files):
                self.name_files([given[min(files)] for files in sources], given)
                given = []
            elif "file" in (colour, marker):
                names = list(map(as_label, table.files))
                self.name_files([names[min(files)] for files in sources], names)
        for name in list(self.values):
            if name not in self.words and len(self.levels([name])) == 1:
                del self.values[name]
        self.by_colour, self.by_marker = self.share_out(
            self.chosen("colour", colour), self.chosen("marker", marker)
        )
        self.assign_looks(given)

    def name_files(self, of_lines: list[str], names: list[str]) -> None:
        """A file's label stands for the settings that are its own."""
        self.words["file"] = list(dict.fromkeys(names))
        self.values["file"] = [self.words["file"].index(name) for name in of_lines]
        self.of_file = [n for n in self.values if n not in self.words and self.follows(n, "file")]
        for name in self.of_file:
            del self.values[name]

    def of_line(self, line: int, names: Sequence[str]) -> tuple[Any, ...]:
        return tuple(self.values[name][line] for name in names)

    def levels(self, names: Sequence[str]) -> list[tuple[Any, ...]]:
        return sorted({self.of_line(line, names) for line in range(self.count)})

    def follows(self, name: str, leader: str) -> bool:
        return len(self.levels([leader, name])) == len(self.levels([leader]))

    def chosen(self, option: str, asked: str | None) -> str | None:
        """A setting that all lines share is no fault, as `where` may have made it so."""
        if asked is None:
            return None
        shared = [name for name in self.table.settings if name not in self.table.varied()]
        known = [*self.values, *self.of_file, *shared]
        name = full_name(asked, known, self.table.vocabulary.symbols)
        if name is None:
            differing = plain_names(list(self.values)) or "nothing"
            raise PlotError(f"{option} = {asked}: the lines here differ in {differing}")
        return "file" if name in self.of_file else name if name in self.values else None

    def share_out(self, colour: str | None, marker: str | None) -> tuple[list[str], list[str]]:
        """The settings for colour and for the marker, so that the legend is shortest."""
        if marker and (count := len(self.levels([marker]))) > len(style.MARKERS):
            raise PlotError(
                f"marker = {plain_names([marker])}: it has {count} values, and there are "
                f"{len(style.MARKERS)} markers; give it to --colour, or {self.suggestion()}"
            )
        fixed = ([colour] if colour else [], [marker] if marker and marker != colour else [])
        free = [name for name in self.values if name not in (colour, marker)]

        def splits() -> Iterator[tuple[list[str], list[str]]]:
            for marked in product((False, True), repeat=len(leaders)):
                shaped = [name for name in free if marked[leaders.index(leader_of[name])]]
                yield fixed[0] + [name for name in free if name not in shaped], fixed[1] + shaped

        def cost(split: tuple[list[str], list[str]]) -> tuple[int, ...]:
            colours, markers = (len(self.levels(names)) if names else 0 for names in split)
            # What a user has chosen stands alone in its channel, if the other is free.
            joined = sum(
                len(self.levels(names)) > len(self.levels(own))
                for names, own in zip(split, fixed)
                if own
            )
            too_many = markers > len(style.MARKERS)
            return too_many, joined, not colours, colours + markers, not markers, markers

        # Settings that change together stay together.
        leader_of = {
            name: next(n for n in free if self.follows(name, n) and self.follows(n, name))
            for name in free
        }
        leaders = list(dict.fromkeys(leader_of.values()))
        return min(splits(), key=cost)

    def text(self, names: Sequence[str], level: Sequence[Any]) -> str:
        setting_text = self.table.results[0].setting_text
        return ", ".join(
            self.words[name][value] if name in self.words else setting_text(name, value)
            for name, value in zip(names, level)
        )

    def assign_looks(self, given: list[str]) -> None:
        channels = (self.by_colour, self.by_marker)
        hues, shapes = (self.levels(names) for names in channels)
        self.texts = [[self.text(names, one) for one in self.levels(names)] for names in channels]
        if given:
            self.relabel(given)
        first = self.by_colour[0] if self.by_colour else ""
        is_number = first not in self.words and not isinstance((*hues[0], "")[0], str)
        is_ordered = is_number and all(self.follows(name, first) for name in self.by_colour)
        # Two colours have no order to show, and are better far apart.
        self.palette = (style.ramp if is_ordered and len(hues) > 2 else style.colours)(len(hues))
        self.hue = [hues.index(self.of_line(n, self.by_colour)) for n in range(self.count)]
        shape = [shapes.index(self.of_line(n, self.by_marker)) for n in range(self.count)]
        self.colours = [self.palette[hue] for hue in self.hue]
        # A marker that stands for nothing else repeats the colour, for print in grey.
        self.shape = shape if self.by_marker else self.hue
        self.labels = [
            ", ".join(filter(None, (self.texts[0][hue], self.texts[1][mark])))
            for hue, mark in zip(self.hue, shape)
        ]

    def relabel(self, given: list[str]) -> None:
        hues, shapes = self.texts
        if len(given) == len(hues) and (self.by_colour or not self.by_marker):
            self.texts = [given, shapes]
        elif len(given) == len(shapes) and not self.by_colour:
            self.texts = [hues, given]
        elif self.by_colour and self.by_marker and len(given) == len(hues) + len(shapes):
            self.texts = [given[: len(hues)], given[len(hues) :]]
        else:
            entries = "; ".join(filter(None, hues + shapes))
            fix = f"one for each of these: {entries}" if entries else "one, for the only line"
            if (files := len(self.table.files)) > 1:
                if len(given) == files:
                    raise PlotError(f"labels: the files are joined in their lines here; give {fix}")
                fix += f"; or {files}, if each file has lines of its own"
            raise PlotError(f"labels: you gave {len(given)}; give {fix}")

    def note(self, line: int, words: str) -> bool:
        """Adds to the legend's entry of a line, and says so, if it has one to itself."""
        if is_alone := bool(self.by_colour) and self.hue.count(self.hue[line]) == 1:
            self.texts[0][self.hue[line]] += f" {words}"
        return is_alone

    def points(self, line: int, size: float = 4) -> dict[str, Any]:
        return style.points(self.shape[line], self.colours[line], size)

    def theory_colours(self, theories: Sequence[Array]) -> list[Any]:
        """A theory that lines of several colours share belongs to none of them."""
        hues: dict[bytes, set[int]] = {}
        for values, hue in zip(theories, self.hue):
            hues.setdefault(values.tobytes(), set()).add(hue)
        shared = [len(hues[values.tobytes()]) > 1 for values in theories]
        return [style.ink() if is_shared else own for is_shared, own in zip(shared, self.colours)]

    def marks(self, line: int, samples: int) -> dict[str, Any]:
        """A few markers for a line that has no points, if markers stand for something."""
        if not self.by_marker:
            return {}
        look, step = self.points(line, 3.5), max(1, samples // MARKERS_ON_A_LINE)
        start = step * (1 + self.shape[line]) // (1 + len(self.texts[1]))
        return {"marker": look["fmt"], "ms": look["ms"], "markevery": (start, step)}

    def suggestion(self) -> str:
        """A few values of the setting that has most, and one of each of the others."""
        conditions, lines = dict(self.table.conditions), list(range(self.count))
        names = [name for name in self.values if name not in ("file", "species")]
        names.sort(key=lambda name: len(self.levels([name])))
        for name in names:
            there = sorted({self.values[name][line] for line in lines})
            kept = spread(there, SUGGESTED_VALUES if name == names[-1] else 1)
            if len(kept) < len(there):
                conditions[name] = list(map(value_text, kept))
                lines = [line for line in lines if self.values[name][line] in kept]
        if len(lines) == self.count:
            return "take fewer files or species, shorter --labels, or a larger --size"
        return f"choose fewer, as with --where {shlex.quote(conditions_text(conditions))}"

    def entries(self, most: int, with_points: bool) -> legend.Entries:
        def handle(colour: str, shape: int | None) -> Line2D:
            if shape is None:
                return Line2D([], [], color=colour, linewidth=2.5)
            look = style.points(shape, colour)
            return Line2D([], [], color=colour, marker=look["fmt"], ms=look["ms"], linestyle="")

        plain = bool(self.by_marker) or not with_points
        hues = [
            (handle(colour, None if plain else n), text)
            for n, (colour, text) in enumerate(zip(self.palette, self.texts[0]))
        ]
        ink = style.ink() if self.by_colour else self.palette[0]
        shapes = [(handle(ink, n), text) for n, text in enumerate(self.texts[1])]
        entries = []
        for listed in (hues, shapes):
            is_cut = len(listed) > most + 1  # to say so takes an entry too
            entries += [entry for entry in (spread(listed, most) if is_cut else listed) if entry[1]]
            if is_cut:
                entries.append((Line2D([], [], linestyle=""), f"({most} of {len(listed)})"))
        return entries

    def add_legend(self, room: legend.Room, with_points: bool = True) -> None:
        """After the titles and warnings, which take their room first."""
        labelled = style.legend_entries(room.panels).items()
        others = [(handle, text) for text, handle in labelled if text not in self.labels]
        longest = max(map(len, self.texts))
        for most in (longest, *(most for most in SHORTER_LEGENDS if most + 1 < longest)):
            entries = self.entries(most, with_points) + others
            if fits := room.take(entries):
                break
        else:
            room.take(entries, at_any_cost=True)
        if most < longest or not fits:
            message = f"the legend has no room for {self.count} line{'s' * (self.count > 1)}"
            warnings.warn(f"{message}; {self.suggestion()}", stacklevel=3)
