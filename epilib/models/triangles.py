"""Models for networks whose triangles share no edge."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike

from epilib.degrees import DegreeDistribution
from epilib.models._setting import RHO, Setting
from epilib.models._solver import TooSlowError, curve_through, ratio, solve
from epilib.periods import GammaPeriod, named
from epilib.trajectory import Floats, Trajectory

MOST_STEPS = 4000


def triangle_model(
    pmf: ArrayLike, tau: float, gamma: float, *, rho: float = RHO, t: ArrayLike | None = None
) -> Trajectory:
    """The model of Volz, Miller, Galvani and Meyers, exact on a large ``triangle_network``.

    ``pmf[s, t]`` is the probability that a node has ``s`` single edges and ``t`` triangles.
    """
    setting, g = _checked(pmf, tau, gamma, rho, t)
    tau, gamma, rho = setting.tau, setting.gamma, setting.rho
    g_x, g_y, g_xx, g_xy, g_yy = g(1, 0), g(0, 1), g(2, 0), g(1, 1), g(0, 2)
    singles = g_x(1, 1) / (1 - rho) if rho < 1 else 0

    def equations(_S: float, _I: float, own: Floats) -> tuple[float, ArrayLike]:
        # x and y are the chances that an edge and a triangle have not transmitted to a test node.
        # The rest are the chances of that, jointly with the states of its partners in them.
        x, y, I, SS, SI, II, SR, IR = own.tolist()
        by_edge, by_triangle = I, SI + 2 * II + IR
        newly = tau * ratio(g_xx(x, y) * by_edge + g_xy(x, y) * by_triangle, singles)
        outside = tau * ratio(g_xy(x, y) * by_edge + g_yy(x, y) * by_triangle, g_y(x, y))
        return g_x(x, y) * by_edge + g_y(x, y) * by_triangle, (
            -tau * by_edge,
            -tau * by_triangle,
            newly - (tau + gamma) * I,
            -2 * outside * SS,
            2 * outside * SS - (outside + 2 * tau + gamma) * SI,
            (outside + tau) * SI - 2 * (tau + gamma) * II,
            gamma * SI - outside * SR,
            outside * SR + 2 * gamma * II - (tau + gamma) * IR,
        )

    start = (1, 1, rho, (1 - rho) ** 2, 2 * rho * (1 - rho), rho**2, 0, 0)
    return solve(equations, start, setting)


def independent_triangles(
    pmf: ArrayLike,
    tau: float,
    gamma: float,
    *,
    period: str | GammaPeriod = "exponential",
    rho: float = RHO,
) -> Trajectory:
    """:func:`triangle_model` with one approximation, which tests the conjecture of Pellis et al.

    It takes a case's two transmissions within a triangle to be independent. That is exact if the
    infectious period is fixed. ``period`` is ``"exponential"``, ``"fixed"`` or a ``GammaPeriod``.
    """
    setting, g = _checked(pmf, tau, gamma, rho, None)
    tau, gamma, rho, d = setting.tau, setting.gamma, setting.rho, setting.degrees
    law = named(period)
    if not isinstance(law, GammaPeriod):
        raise TypeError(f"period must be 'exponential', 'fixed' or a GammaPeriod, got {period!r}")
    if tau * d.mean * rho * (1 - rho) == 0:
        raise ValueError("independent_triangles needs an epidemic: tau, rho and degrees above 0")
    h = 0.1 / (tau * (d.mean + d.variance / d.mean) + gamma)

    def infectious_for(age: Floats) -> Floats:  # the mean of min(period, age)
        age = np.maximum(age, 0)
        return law.mean_within(gamma * age) / gamma if gamma else age

    # The chance of no transmission along one edge, at ages of 0, 1/2, 1, ... steps.
    ages = np.arange(2 * MOST_STEPS + 1) * h / 2
    alive = np.diff(infectious_for(ages)) / (h / 2)
    spared = 1 + np.concatenate([[0], np.cumsum(alive * np.diff(np.exp(-tau * ages)))])
    cases = _cases_by_step(g, rho, spared)

    edges, new = h * np.arange(cases.size), np.diff(cases)
    times = np.concatenate(
        [edges, edges[-1] + np.linspace(0, 15 / gamma, 301)[1:] if gamma else []]
    ).astype(float)
    within = infectious_for(times[:, None] - edges)
    instant = h / 100
    first_cases = rho * (infectious_for(times + instant) - within[:, 0]) / instant
    I = first_cases - np.diff(within, axis=1) @ new / h
    ever = np.interp(times, edges, cases)
    return curve_through(times, ever, np.clip(I, 0, ever), replace(setting, t=times))


Derivatives = Callable[[int, int], Callable[[float, float], float]]


def _cases_by_step(g: Derivatives, rho: float, spared: Floats) -> Floats:
    """The fraction ever infected. Cases arise at the middle of a step, and the first ones at 0."""
    S, g_x, g_y = g(0, 0), g(1, 0), g(0, 1)
    # By step: the chance that a partner by edge, and by triangle, is infected from elsewhere.
    via_edge, via_triangle = np.zeros((2, MOST_STEPS))
    via_edge[0] = via_triangle[0] = rho
    # second[a, b]: given one partner infected in step a, the other is infected in step b.
    second, waiting, able = np.zeros((MOST_STEPS,) * 2), *np.zeros((2, MOST_STEPS))
    able[0], waiting[0], second[0, 0] = 1 - rho / 2, 1 - rho, rho / 2
    cases = [rho]
    for n in range(1, MOST_STEPS):
        G = np.concatenate([[spared[2 * n]], spared[2 * n - 1 :: -2]])  # by step of infection
        earlier = np.append(second[:n, :n] @ G[:n], 0)
        left_edge, left = 1 - via_edge[:n].sum(), 1 - via_triangle[:n].sum()
        via_edge[n], via_triangle[n] = (v[n - 1] * (n > 1) for v in (via_edge, via_triangle))
        for _ in range(3):  # the step's own cases transmit a little within it
            able[n] = waiting[n] = left - via_triangle[n] / 2
            still = (left - via_triangle[n]) * G
            second[: n + 1, n] = waiting[: n + 1] - still
            quiet = G * (still + earlier + second[: n + 1, n] * G[n])
            x = 1 - via_edge[: n + 1] @ (1 - G)
            y = 1 - 2 * via_triangle[: n + 1] @ (able[: n + 1] - quiet)
            via_edge[n] = left_edge - (1 - rho) * ratio(g_x(x, y), g_x(1, 1))
            via_triangle[n] = left - (1 - rho) * ratio(g_y(x, y), g_y(1, 1))
        waiting[: n + 1] = still
        cases.append(1 - S(x, y))
        if n > 50 and cases[-1] - cases[-2] <= min(cases[-2] - cases[-3], 1e-7 * cases[-1]):
            return np.array(cases)
    raise TooSlowError(
        f"the epidemic is too slow for {MOST_STEPS:,} steps. Use a larger rho or tau"
    )


def _checked(
    pmf: ArrayLike, tau: float, gamma: float, rho: float, t: ArrayLike | None
) -> tuple[Setting, Derivatives]:
    """The setting, and the derivatives of the joint PGF, scaled to leave out the initial cases."""
    p = np.array(pmf, dtype=float)
    if p.ndim != 2 or not (p >= 0).all():
        raise ValueError("pmf must be a table of probabilities, by single edges and by triangles")
    singles, triangles = np.indices(p.shape)
    degrees = DegreeDistribution(np.bincount((singles + 2 * triangles).ravel(), p.ravel()))
    setting = Setting.checked(degrees, tau, gamma, 0, rho, t)
    scaled = (1 - setting.rho) * p / math.fsum(p.flat)

    def derivative(in_x: int, in_y: int) -> Callable[[float, float], float]:
        c = polynomial.polyder(polynomial.polyder(scaled, in_x, axis=0), in_y, axis=1)
        s, t = np.arange(c.shape[0]), np.arange(c.shape[1])
        return lambda x, y: float(x**s @ c @ y**t)

    return setting, derivative
