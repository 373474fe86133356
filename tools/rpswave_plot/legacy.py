"""What the files of releases up to 1.2.0 do not say, worked out from what they do.

Those files no longer change, so the wording of their warnings can be relied on here.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

# Settings that the earliest files lack, as they were then.
SETTINGS = {"estimator": "plain"}

# What a number needs if a warning that matches is to bear on it. Any other bears on everything.
CONCERNS = {
    "steady state": r"^(empty|extinct|drift|short_\w+)\b|^the (burn-in|record) is|^'stationarity'",
    "frequencies": r"^aliased\b|^the interval is",
    "errors": r"^(few_realisations|tied_packs)\b",
    "modes": r"^(fit_failed|estimators_disagree|few_lags|no_margin)\b|^'(refinement|far_lags)'",
    "mu_star": r"^no mu\*",
    "correlation_length": r"^no correlation_length",
    "total_damping": r"^no total_damping",
    "extinction_time": r"^at .* extinction_time",
    "series": r"^'series'",
    "extinction": r"^'extinction'",
    "structure": r"^'structure'",
}

USUAL_NEEDS = {"errors", "steady state"}
NEEDS = {
    **dict.fromkeys(("power", "peak_power"), {*USUAL_NEEDS, "frequencies"}),
    **dict.fromkeys(("density_series", "final_density"), {"errors", "series"}),
    **dict.fromkeys(
        ("coexistence", "survival", "extinction_time", "loss_chance", "final_survival"),
        {"errors", "extinction"},
    ),
    **dict.fromkeys(("structure_factor", "correlation", "wavelength"), {*USUAL_NEEDS, "structure"}),
    **dict.fromkeys(
        (
            "damping",
            "frequency",
            "quality",
            "margin",
            "mu_star",
            "total_damping",
            "correlation_length",
        ),
        {*USUAL_NEEDS, "frequencies", "modes"},
    ),
}
MODE_OF_CRITERION = {"peak": "total_damping", "length": "correlation_length"}


def concerns_of(warning: str) -> set[str]:
    return {name for name, pattern in CONCERNS.items() if re.search(pattern, warning)}


def bears_on(warning: str, dataset: str, settings: Mapping[str, str]) -> bool:
    needs = {dataset, *NEEDS.get(dataset, USUAL_NEEDS)}
    if dataset in ("margin", "mu_star"):
        needs.add(MODE_OF_CRITERION.get(settings.get("criterion", ""), ""))
    concerns = concerns_of(warning)
    return not concerns or bool(concerns & needs)


def warning_flag(warning: str, flags: Collection[str]) -> str:
    """Its line of the attribute `warning_flags`. A flag's warning starts with the flag's name."""
    first = re.split("[ :]", warning)[0]
    return first if first in flags else "-"


def warning_datasets(warning: str, measured: Collection[str], settings: Mapping[str, str]) -> str:
    """Its line of the attribute `warning_datasets`."""
    if not concerns_of(warning):
        return "*"
    names = sorted({*NEEDS, *measured})
    return " ".join(name for name in names if bears_on(warning, name, settings))


def spoilt_by(dataset: str, flags: Mapping[str, int], settings: Mapping[str, str]) -> int:
    """The dataset's attribute `spoilt_by`. Where the flags have no names, every bit counts."""
    if not flags:
        return ~0
    return sum(mask for name, mask in flags.items() if bears_on(name, dataset, settings))
