"""The compiled simulator.

Give each node an infectious period, and each direction of each edge an exponential delay. A node
infects a neighbour after that delay, unless it has recovered by then or the neighbour was infected
sooner. This has the same law as Gillespie's algorithm, and the infection times are the shortest
paths from the initial cases along edges whose delay is shorter than the period.

Every random number is a fixed function of the key and of the node or edge that it belongs to. The
paths can therefore be found in any order, and a node can be visited again if a quicker route to it
turns up. That allows visiting nodes in batches, in short loops without unpredictable branches,
where the processor overlaps the memory reads that a priority queue would make one at a time.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from epilib._compiled import inlined, kernel
from epilib._machine import prefetch
from epilib._random import log, uniform
from epilib.trajectory import Floats

Unsigned = NDArray[np.uint32]  # as indices, these spare numba its check for negative ones

#: A batch spans the time in which a case makes this many contacts. It affects speed alone.
BATCH_CONTACTS = 0.65
#: A batch is visited this many nodes and edges at a time, which stay in the fastest cache.
NODES, EDGES = 256, 1024


@inlined
def exponential(key: np.uint64, n: int) -> float:
    return -log(1.0 - uniform(key, n))


@inlined
def _exponentials(
    key: np.uint64, offset: int, numbers: Unsigned, count: int, rate: float, times: Floats
) -> None:
    """As :func:`exponential`, over a rate. Apart, each of these loops can use vector units."""
    for k in range(count):
        times[k] = 1.0 - uniform(key, offset + numbers[k])
    for k in range(count):
        times[k] = -log(times[k]) / rate


def spread(
    indptr: Unsigned,
    indices: Unsigned,
    initial: Unsigned,
    tau: float,
    gamma: float,
    key: np.uint64,
    given_periods: Floats | None = None,
) -> tuple[Floats, Floats]:
    """Return each node's times of infection and of recovery, which are infinite for never.

    Without ``given_periods``, it draws exponential ones for the nodes that it reaches.
    """
    # NumPy asks for huge pages for large arrays, and numba does not.
    infected, periods = np.full((2, len(indptr) - 1), np.inf)
    if given_periods is not None:
        periods[:], gamma = given_periods, 0.0
    _search(indptr, indices, initial, tau, gamma, key, infected, periods)
    return infected, np.add(infected, periods, out=periods)


@kernel
def _search(
    indptr: Unsigned,
    indices: Unsigned,
    initial: Unsigned,
    tau: float,
    gamma: float,
    key: np.uint64,
    infected: Floats,
    periods: Floats,
) -> None:
    infected[initial] = 0.0
    horizon = width = BATCH_CONTACTS * len(infected) / (tau * len(indices))

    # The pile holds the infections that are scheduled and not yet visited.
    size = len(initial)
    pile_node, pile_time = initial.copy(), np.zeros(size)
    batch_node, batch_time = np.empty(0, np.uint32), np.empty(0)
    nodes = np.empty(NODES, np.uint32)
    slots, sources = np.empty(EDGES + 8, np.uint32), np.empty(EDGES + 8, np.uint32)
    drawn = np.empty(EDGES + 8)

    while size:
        if len(batch_node) < size:
            batch_node, batch_time = np.empty(2 * size, np.uint32), np.empty(2 * size)
        due = kept = 0
        for j in range(size):
            u, t = pile_node[j], pile_time[j]
            batch_node[np.uint64(due)], batch_time[np.uint64(due)] = u, t
            pile_node[np.uint64(kept)], pile_time[np.uint64(kept)] = u, t
            due += t <= horizon
            kept += t > horizon
        size = kept
        horizon = width + (horizon if due else pile_time[:size].min())

        for first in range(0, due, NODES):
            # Drop the entries that a quicker route has overtaken.
            live = 0
            for j in range(first, min(first + NODES, due)):
                u = batch_node[np.uint64(j)]
                prefetch(indptr, u)
                prefetch(periods, u)
                nodes[np.uint64(live)] = u
                live += batch_time[np.uint64(j)] == infected[u]
            for j in range(live):
                prefetch(indices, indptr[nodes[j]])
            if gamma > 0:
                _exponentials(key, len(indices), nodes, live, gamma, drawn)
                for j in range(live):
                    periods[nodes[j]] = drawn[j]

            j = done = 0
            while j < live and tau > 0:
                count, j, done = _gather(indptr, nodes, live, j, done, slots, sources)
                if len(pile_node) <= size + count:
                    pile_node, pile_time = _grown(pile_node, size), _grown(pile_time, size)
                count = _drop_dead(indices, infected, slots, sources, count)
                _exponentials(key, 0, slots, count, tau, drawn)
                for k in range(count):
                    u, v, delay = sources[k], indices[slots[k]], drawn[k]
                    t = infected[u] + (delay if delay < periods[u] else np.inf)
                    before = infected[v]
                    infected[v] = min(t, before)
                    pile_node[np.uint64(size)], pile_time[np.uint64(size)] = v, t
                    size += t < before


@inlined
def _gather(
    indptr: Unsigned,
    nodes: Unsigned,
    live: int,
    j: int,
    done: int,
    slots: Unsigned,
    sources: Unsigned,
) -> tuple[int, int, int]:
    """List edges from the j-th node's ``done``-th on. Return their number, and where to resume."""
    count = 0
    while j < live and count < EDGES:
        u = nodes[np.uint64(j)]
        start = indptr[u] + done
        left = indptr[u + np.uint32(1)] - start
        for k in range(8):  # always 8, whatever the degree: the next node overwrites the excess
            slots[np.uint64(count) + np.uint64(k)] = start + k
        for k in range(8):
            sources[np.uint64(count) + np.uint64(k)] = u
        count += min(left, 8)
        j, done = j + 1, 0
        if left > 8:
            prefetch(indptr, u)  # keeps this a branch, so the next node need not wait for `left`
            j, done = j - 1, start + 8 - indptr[u]
    return count, j, done


@inlined
def _drop_dead(
    indices: Unsigned, infected: Floats, slots: Unsigned, sources: Unsigned, count: int
) -> int:
    """An edge to a node that was infected earlier is dead, and needs no random number."""
    for k in range(count):
        prefetch(infected, indices[slots[k]])
    alive = 0
    for k in range(count):
        slot, u = slots[k], sources[k]
        slots[np.uint64(alive)], sources[np.uint64(alive)] = slot, u
        alive += infected[u] < infected[indices[slot]]
    return alive


@kernel
def _grown(array: np.ndarray, used: int) -> np.ndarray:
    larger = np.empty(2 * len(array) + 2 * EDGES, array.dtype)
    for j in range(used):
        larger[j] = array[j]
    return larger
