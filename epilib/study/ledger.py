"""Which of a study's units are done, and which are still wanted."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from epilib.study.design import Design, Unit
from epilib.study.outbreaks import cases_at, takes_off
from epilib.study.store import DamagedResultError, Store
from epilib.study.work import NoEpidemic, Outcome
from epilib.trajectory import AlignmentError


class Ledger:
    """A study's outcomes so far, from its store and from the work under way.

    A cell with no epidemic wants other units, which start at the alignment level. One network
    without an epidemic decides that, so the order of the work cannot change it.
    """

    def __init__(
        self, design: Design, store: Store | None, allow_no_epidemic: bool, repair: bool = True
    ) -> None:
        self._design, self._store, self._allow = design, store, allow_no_epidemic
        self._repair = repair
        self._done: dict[Unit, Outcome | None] = {}
        self._no_epidemic: set[tuple[object, ...]] = set()
        if allow_no_epidemic and store:
            for unit in chain.from_iterable(design.tasks()):
                outcome = self._outcome(unit)
                if store.has_no_epidemic(unit) or (outcome and not takes_off(outcome.ensemble)):
                    self._no_epidemic.add(unit.cell)

    def _outcome(self, unit: Unit) -> Outcome | None:
        if unit not in self._done:
            try:
                self._done[unit] = self._store.read(unit) if self._store else None
            except DamagedResultError as error:
                if not self._repair:
                    raise
                warnings.warn(f"{error}: computing it again", stacklevel=2)
                self._done[unit] = None
        return self._done[unit]

    def _wanted(self) -> Iterator[list[Unit]]:
        for task in self._design.tasks():
            yield [
                replace(unit, initial=cases_at(unit.align_at, unit.n_nodes))
                if unit.cell in self._no_epidemic
                else unit
                for unit in task
            ]

    def missing(self) -> list[list[Unit]]:
        """The units to compute, grouped by the network that they start from."""
        tasks = ([unit for unit in task if not self._outcome(unit)] for task in self._wanted())
        return [task for task in tasks if task]

    def keep(self, result: Outcome | NoEpidemic) -> None:
        if isinstance(result, Outcome):
            if self._store:
                self._store.write(result)
            self._done[result.unit] = result
            if not self._allow or takes_off(result.ensemble):
                return
        elif not self._allow:
            raise AlignmentError(result.reason)
        elif self._store:
            self._store.note_no_epidemic(result.unit)
        self._no_epidemic.add(result.unit.cell)

    def outcomes(self) -> Iterator[Outcome]:
        """Hand over every outcome, in the design's order."""
        return filter(None, (self._done.pop(unit) for task in self._wanted() for unit in task))
