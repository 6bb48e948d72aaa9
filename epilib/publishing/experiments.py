"""Steps that several chapters share, written to hold at any parameters."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from epilib._random import Seed
from epilib.networks.big_v import ClusteringError, big_v_series
from epilib.networks.network import Network
from epilib.simulation.epidemic import Epidemic, simulate
from epilib.study import Cell, order
from epilib.study.outbreaks import cases_at
from epilib.tables import Estimate


def rewired(network: Network, phi: float, seed: Seed, *, backtracking: bool = True) -> Network:
    """Big-V up to ``phi``, or as far as it goes."""
    try:
        return next(big_v_series(network, [phi], seed, backtracking=backtracking))
    except ClusteringError as error:
        return error.network


def outbreak(network: Network, tau: float, gamma: float, align_at: float, seed: Seed) -> Epidemic:
    """One outbreak that is under way at t = 0, so that its neighbours' states are correlated.

    If it takes off, it is aligned. If not, another starts from the alignment level, and t = 0 is
    the mean time that an S–I edge lasts.
    """
    level = cases_at(align_at, network.n_nodes)
    if level > 20:
        run = simulate(network, tau, gamma, initial=20, seed=seed)
        if run.peak >= align_at:
            return run.aligned(align_at)
    run = simulate(network, tau, gamma, initial=max(level, 20), seed=seed)
    return run.shifted(-1 / (tau + gamma))


def error_order(cells: Sequence[Cell], error: Callable[[Cell], Estimate]) -> Estimate | None:
    """The log-log slope over the clustered cells that have an epidemic, if there are two."""
    cells = [cell for cell in cells if cell.phi > 0 and cell.took_off]
    errors = [error(cell) for cell in cells]
    if len(cells) < 2 or min(min(e.value, e.samples.min()) for e in errors) <= 0:
        return None
    return order([cell.phi for cell in cells], errors)
