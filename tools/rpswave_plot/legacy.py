"""What the files of releases up to 1.2.0 do not say, worked out from what they do."""

from __future__ import annotations

import re

from .result import Result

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

OF_MODES = {"errors", "steady state", "frequencies", "modes"}
NEEDS = {
    "trajectory": set(),
    "temporal": {"steady state", "frequencies"},
    **dict.fromkeys(("spectrum", "peak_power"), {"errors", "steady state", "frequencies"}),
    **dict.fromkeys(("series", "final_density"), {"errors", "series"}),
    **dict.fromkeys(
        ("extinction", "extinction_time", "loss_chance", "final_survival"), {"errors", "extinction"}
    ),
    **dict.fromkeys(("structure", "wavelength"), {"errors", "steady state", "structure"}),
    **dict.fromkeys(("damping", "frequency", "quality", "margin", "mu_star"), OF_MODES),
    **dict.fromkeys(("total_damping", "correlation_length"), OF_MODES),
}
MODE_OF_CRITERION = {"peak": "total_damping", "length": "correlation_length"}


def bears_on(warning: str, subject: str, result: Result) -> bool:
    """The subject is a kind of figure, or the dataset that is drawn."""
    needs = {subject, *NEEDS.get(subject, {"errors", "steady state"})}
    if subject in ("margin", "mu_star"):
        needs.add(MODE_OF_CRITERION.get(result.settings["criterion"], ""))
    concerns = {name for name, pattern in CONCERNS.items() if re.search(pattern, warning)}
    return not concerns or bool(concerns & needs)
