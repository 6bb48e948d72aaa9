"""From each node's times of infection and recovery to the epidemic's curves."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from epilib._compiled import kernel
from epilib.trajectory import Floats

Bits = NDArray[np.uint64]


def curves(infected: Floats, recovered: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """t, S, I and R, with one row for the start and one for each event."""
    events = np.empty(2 * np.count_nonzero(infected < np.inf) + 2, np.uint64)
    count, initial = _encode(infected.view(np.uint64), recovered.view(np.uint64), events)
    events = events[:count]
    events.sort()
    S, I, R = np.empty((3, count))
    _decode(events, initial, infected.size, S, I, R)
    return events.view(np.float64), S, I, R


def time_to(infected: Floats, recovered: Floats, level: float) -> float | None:
    """When prevalence first reaches a level, if it does. Only the earliest events are sorted."""
    n, earliest = infected.size, 2 * math.ceil(level * infected.size)
    while True:
        # Every 16th node is enough to guess when that many have been infected.
        sample = infected[::16]
        cutoff = np.partition(sample, k)[k] if (k := earliest // 16) < sample.size else np.inf
        early = np.flatnonzero(infected <= min(cutoff, np.finfo(float).max))
        t, _, I, _ = curves(infected[early], recovered[early])
        reached = np.rint(I * early.size) / n >= level
        if reached.any():
            return float(t[reached.argmax()])
        if cutoff == np.inf:
            return None
        earliest *= 4


def on_grid(infected: Floats, recovered: Floats, t: Floats) -> tuple[Floats, Floats]:
    """S and I at the given times, by counting the events between them with no sort."""
    n = infected.size
    cases, recoveries = _count_by(infected, np.maximum(t, 0)), _count_by(recovered, t)
    return (n - cases) / n, (cases - recoveries) / n


@kernel
def last_event(infected: Floats, recovered: Floats) -> float:
    last = 0.0
    for u in range(len(infected)):
        time = recovered[u] if recovered[u] < np.inf else infected[u]
        last = max(last, time if time < np.inf else 0.0)
    return last


@kernel
def _count_by(events: Floats, t: Floats) -> NDArray[np.int64]:
    """How many events have happened by each time. Equal buckets say where in ``t`` to look."""
    buckets = 16 * len(t)
    scale = min((buckets - 1) / (t[-1] - t[0]), 1e300)
    first = np.zeros(buckets + 1, np.uint32)
    for time in t:
        first[int((time - t[0]) * scale) + 1] += 1
    for bucket in range(buckets):
        first[bucket + 1] += first[bucket]
    counts = np.zeros(len(t), np.int64)
    for time in events:
        if time <= t[-1]:
            j = first[np.uint64(max(time - t[0], 0) * scale)]
            while t[j] < time:
                j += np.uint32(1)
            counts[j] += 1
    for k in range(1, len(t)):
        counts[k] += counts[k - 1]
    return counts


@kernel
def _encode(infected: Bits, recovered: Bits, events: Bits) -> tuple[int, int]:
    # The bits of non-negative floats sort as the floats do, and their sign bit is spare. Shifting
    # it out makes room to mark the recoveries, so that one plain sort orders all events.
    never, one = np.uint64(0x7FF0000000000000), np.uint64(1)
    events[0] = 0
    count, initial = 1, 0
    for u in range(len(infected)):
        initial += infected[u] == 0
        events[np.uint64(count)] = infected[u] << one
        count += (infected[u] != 0) & (infected[u] != never)
        events[np.uint64(count)] = (recovered[u] << one) | one
        count += recovered[u] != never
    return count, initial


@kernel
def _decode(events: Bits, initial: int, n: int, S: Floats, I: Floats, R: Floats) -> None:
    recoveries = np.int64(0)
    for j in range(len(events)):
        recoveries += np.int64(events[j] & np.uint64(1))
        events[j] >>= np.uint64(1)
        cases = initial + j - recoveries
        S[j], I[j], R[j] = (n - cases) / n, (cases - recoveries) / n, recoveries / n
