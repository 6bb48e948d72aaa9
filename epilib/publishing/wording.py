"""Putting results into words."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from epilib import plotting
from epilib.study import Cell


def listed(items: Iterable[object], none: str = "none") -> str:
    """Join items for a sentence: "a, b and c"."""
    *first, last = [str(item) for item in items] or [none]
    return f"{', '.join(first)} and {last}" if first else last


def count(number: int, noun: str) -> str:
    """A number with its noun: "1 cell", "18 cells"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def tiny(value: float, floor: float = 1e-6) -> str:
    """Show a size, except that round-off, which varies between machines, shows as a bound."""
    return f"below {floor:g}" if abs(value) < floor else f"{value:.2g}"


def no_epidemic(cells: Sequence[Cell], models: Sequence[str] = ()) -> str:
    """Say which cells have no epidemic, and where these models disagree about there being one.

    The cells share one pair of rates. If there is nothing to say, the text is empty.
    """
    sentences = []
    if quiet := [cell for cell in cells if not cell.took_off]:
        where = "any of these networks" if len(quiet) == len(cells) else _places(quiet, cells)
        sentences.append(
            f"**With τ = {quiet[0].tau:g} and γ = {quiet[0].gamma:g}, there is no epidemic on "
            f"{where}.** Outbreaks there hardly ever reach a prevalence of {quiet[0].align_at:g}, "
            "so they cannot be aligned. Instead, the simulations and the models all start from "
            "that prevalence, with the cases placed at random."
        )
    for name in models:
        curves = {cell: cell.predict(name) for cell in cells if not cell.failure(name)}
        missed = [c for c, curve in curves.items() if c.took_off and curve.t[0] >= 0]
        invented = [c for c, curve in curves.items() if c in quiet and curve.peak > 3 * c.align_at]
        model = f"The {plotting.label(name).removesuffix(' model')} model"
        if missed:
            sentences.append(
                f"{model} misses the epidemic on {_places(missed, cells)}. From a tiny start it "
                "never reaches the alignment level, so there its curve starts at that level."
            )
        if invented:
            sentences.append(f"{model} predicts one all the same on {_places(invented, cells)}.")
    return " ".join(sentences)


def _places(some: Sequence[Cell], cells: Sequence[Cell]) -> str:
    places = []
    for family in dict.fromkeys(cell.family for cell in some):
        phis = [cell.phi for cell in some if cell.family == family]
        every = [cell.phi for cell in cells if cell.family == family]
        if phis == every:
            which = ""
        elif len(phis) > 2 and phis == every[-len(phis) :]:
            which = f" (φ = {phis[0]:g} or more)"
        else:
            which = f" (φ = {listed(f'{phi:g}' for phi in phis)})"
        places.append(f"{family.label} networks{which}")
    return listed(places)
