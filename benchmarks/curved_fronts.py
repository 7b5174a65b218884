"""The proven gap of the search's plans on well-known problems with several objectives.

Run: python -m benchmarks.curved_fronts [NAME ...]
"""

import sys
import time
from typing import Any

import numpy as np

from deap_fuzzy import FunctionModel
from deap_fuzzy.aliases import Array
from deap_fuzzy.verification import solve


def zdt1(x: Array) -> tuple[Array, Array]:
    g = 1 + 9 * x[:, 1:].mean(axis=1)
    return x[:, 0], g * (1 - np.sqrt(x[:, 0] / g))


def zdt3(x: Array) -> tuple[Array, Array]:
    first, second = zdt1(x)
    return first, second - first * np.sin(10 * np.pi * first)


def dtlz2(x: Array) -> tuple[Array, ...]:
    radius = 1 + ((x[:, 2:] - 0.5) ** 2).sum(axis=1)
    up, around = x[:, 0] * np.pi / 2, x[:, 1] * np.pi / 2
    level = radius * np.cos(up)
    return level * np.cos(around), level * np.sin(around), radius * np.sin(up)


def bnh(x: Array) -> tuple[Array, Array]:
    return 4 * (x**2).sum(axis=1), ((x - 5) ** 2).sum(axis=1)


def bnh_limits(x: Array) -> tuple[Array, Array]:
    a, b = x.T
    return (a - 5) ** 2 + b**2 - 25, 7.7 - (a - 8) ** 2 - (b + 3) ** 2


def osy(x: Array) -> tuple[Array, Array]:
    return -((x[:, :5] - [2, 2, 1, 4, 1]) ** 2) @ [25, 1, 1, 1, 1], (x**2).sum(axis=1)


def osy_limits(x: Array) -> tuple[Array, ...]:
    a, b, c, d, e, f = x.T
    return (
        2 - a - b,
        a + b - 6,
        b - a - 2,
        a - 3 * b - 2,
        (c - 3) ** 2 + d - 4,
        4 - (e - 3) ** 2 - f,
    )


def welded_beam(x: Array) -> tuple[Array, Array]:
    weld, length, height, width = x.T
    cost = 1.10471 * weld**2 * length + 0.04811 * height * width * (14 + length)
    return cost, 2.1952 / (height**3 * width)


def welded_beam_limits(x: Array) -> tuple[Array, ...]:
    weld, length, height, width = x.T
    arm = np.sqrt(0.25 * (length**2 + (weld + height) ** 2))
    inertia = np.sqrt(2) * weld * length * (length**2 / 12 + 0.25 * (weld + height) ** 2)
    direct, torsional = (
        6000 / (np.sqrt(2) * weld * length),
        6000 * (14 + length / 2) * arm / inertia,
    )
    shear = np.sqrt(direct**2 + torsional**2 + direct * torsional * length / arm)
    bending = 504_000 / (height**2 * width)
    buckling = 64746.022 * (1 - 0.0282346 * height) * height * width**3
    return shear / 13_600 - 1, bending / 30_000 - 1, weld - width, 1 - buckling / 6000


def car_side_impact(x: Array) -> tuple[Array, ...]:
    force, pillar, door = _impact(x)
    return 1.98 + x @ [4.9, 6.67, 6.98, 4.01, 1.78, 1e-5, 2.73], force, (pillar + door) / 2


def _impact(x: Array) -> tuple[Array, Array, Array]:
    a, b, c, d, e, f, g = x.T
    force = 4.72 - 0.5 * d - 0.19 * b * c
    return force, 10.58 - 0.674 * a * b - 0.67275 * b, 16.45 - 0.489 * c * g - 0.843 * e * f


def car_side_limits(x: Array) -> tuple[Array, ...]:
    a, b, c, d, e, f, g = x.T
    force, pillar, door = _impact(x)
    upper_chest = 0.261 - 0.0159 * a * b - 0.06486 * a - 0.019 * b * g + 0.0144 * c * e
    middle_chest = 0.214 + 0.00817 * e - 0.058712 * a + 0.03099 * b * f - 0.018 * b * g
    return (
        0.16 - 0.3717 * b * d - 0.0092928 * c,
        upper_chest + 0.0154464 * f - 0.32,
        middle_chest + 0.023232 * c - 0.00364 * e * f - 0.018 * b**2 - 0.32,
        0.42 - 0.61 * b - 0.031296 * c - 0.031872 * g + 0.227 * b**2,
        -3.02 + 3.818 * c - 4.2 * a * b + 1.27296 * f - 2.68065 * g,
        1.86 + 2.95 * c - 5.057 * a * b - 3.795 * b - 3.4431 * g + 1.45728,
        14.36 - 9.9 * b - 4.4505 * a,
        force - 4,
        pillar - 9.9,
        door - 15.7,
    )


def _model(function: Any, count: int, bounds: Any, limits: Any = ()) -> FunctionModel:
    return FunctionModel(function, (-1,) * count, bounds, True, constraints=limits)


_OSY_BOUNDS = [(0, 10), (0, 10), (1, 5), (0, 6), (1, 5), (0, 10)]
_BEAM_BOUNDS = [(0.125, 5), (0.1, 10), (0.1, 10), (0.125, 5)]
_CAR_BOUNDS = [
    (0.5, 1.5),
    (0.45, 1.35),
    (0.5, 1.5),
    (0.5, 1.5),
    (0.875, 2.625),
    (0.4, 1.2),
    (0.4, 1.2),
]
MODELS = {
    "ZDT1": _model(zdt1, 2, [(0, 1)] * 30),
    "ZDT3": _model(zdt3, 2, [(0, 1)] * 30),
    "BNH": _model(bnh, 2, [(0, 5), (0, 3)], bnh_limits),
    "OSY": _model(osy, 2, _OSY_BOUNDS, osy_limits),
    "DTLZ2": _model(dtlz2, 3, [(0, 1)] * 12),
    "welded-beam": _model(welded_beam, 2, _BEAM_BOUNDS, welded_beam_limits),
    "car-side-impact": _model(car_side_impact, 3, _CAR_BOUNDS, car_side_limits),
}

if __name__ == "__main__":
    print("| Problem | Plans with an exact gap | With a bound | Median gap | Largest | Seconds |")
    for name in sys.argv[1:] or MODELS:
        started = time.perf_counter()
        result = solve(MODELS[name], seed=1, evaluations=25_000)
        checked = [verdict for verdict in result.verdicts if verdict.status != "unchecked"]
        gaps = [gap for verdict in checked if (gap := verdict.most_gap) is not None] or [np.nan]
        exactly = sum(verdict.gap is not None for verdict in checked)
        bounded = sum(verdict.gap_bound is not None for verdict in checked)
        print(
            f"| {name} | {exactly} | {bounded} | {np.median(gaps):.3%} | {max(gaps):.3%} "
            f"| {time.perf_counter() - started:.0f} | {result.exact.note}",
            flush=True,
        )
