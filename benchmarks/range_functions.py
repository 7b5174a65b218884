"""Functions whose ranges are hard to find in different ways, with their parameters' intervals."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy import special
from scipy.linalg import expm

Function = Callable[..., float]
Bounds = Sequence[tuple[float, float]]


def stepped_decay(rate: float) -> float:
    level = 1.0
    for _ in range(500):
        level -= 0.01 * rate * level
    return level


def runge_kutta(
    slope: Callable[..., Sequence[float]], state: list[float], duration: float, steps: int
) -> list[list[float]]:
    step, path = duration / steps, [state]
    for _ in range(steps):
        a = slope(*state)
        b = slope(*(s + step / 2 * k for s, k in zip(state, a, strict=True)))
        c = slope(*(s + step / 2 * k for s, k in zip(state, b, strict=True)))
        d = slope(*(s + step * k for s, k in zip(state, c, strict=True)))
        slopes = zip(state, a, b, c, d, strict=True)
        state = [s + step / 6 * (p + 2 * q + 2 * r + t) for s, p, q, r, t in slopes]
        path.append(state)
    return path


def prey(birth: float, death: float) -> float:
    def slope(hares: float, lynxes: float) -> tuple[float, float]:
        return birth * hares - hares * lynxes, hares * lynxes - death * lynxes

    return runge_kutta(slope, [2.0, 0.5], 6.0, 20)[-1][0]


def infected(contact: float, recovery: float) -> float:
    def slope(healthy: float, ill: float) -> tuple[float, float]:
        return -contact * healthy * ill, contact * healthy * ill - recovery * ill

    return runge_kutta(slope, [0.99, 0.01], 20.0, 15)[-1][1]


def pendulum(length: float) -> float:
    return runge_kutta(lambda a, v: (v, -9.81 / length * math.sin(a)), [1.0, 0.0], 5.0, 40)[-1][0]


def oscillator(stiffness: float, damping: float) -> float:
    return float(expm(5 * np.array([[0.0, 1.0], [-stiffness, -damping]]))[0, 0])


def resonance(ratio: float, damping: float) -> float:
    return 1 / math.hypot(1 - ratio**2, 2 * damping * ratio)


def absorber(frequency: float) -> float:
    own = 1 - frequency**2 + 0.02j * frequency
    return abs(own / ((1.05 - frequency**2) * own - 0.05))


def tariff(use: float, rate: float) -> float:
    if use < 100:
        return rate * use
    return 0.6 * rate * use if use < 140 else 20 + 0.3 * rate * use


def column(length: float, load: float) -> float:
    strength = 250 - 0.006 * length**2 if length < 140 else 2.2e6 / length**2
    return strength - load


def newsvendor(demand: float, price: float) -> float:
    return price * min(demand, 97) - 4 * 97 - 3 * max(demand - 97, 0)


def peaks(a: float, b: float) -> float:
    return (
        3 * (1 - a) ** 2 * math.exp(-(a**2) - (b + 1) ** 2)
        - 10 * (a / 5 - a**3 - b**5) * math.exp(-(a**2) - b**2)
        - math.exp(-((a + 1) ** 2) - b**2) / 3
    )


def call_option(volatility: float, rate: float, spot: float) -> float:
    above = (math.log(spot / 100) + rate + volatility**2 / 2) / volatility
    paid = 100 * math.exp(-rate) * special.ndtr(above - volatility)
    return float(spot * special.ndtr(above) - paid)


FUNCTIONS: dict[str, tuple[Function, Bounds]] = {
    "stepped decay": (stepped_decay, [(0.9, 1.1)]),
    "predator and prey": (prey, [(0.6, 1.6), (0.6, 1.6)]),
    "epidemic": (infected, [(0.2, 0.9), (0.05, 0.2)]),
    "pendulum": (pendulum, [(0.5, 2.0)]),
    "damped oscillator": (oscillator, [(1, 9), (0.1, 0.6)]),
    "resonance": (resonance, [(0.5, 1.7), (0.02, 0.1)]),
    "sharp resonance": (lambda ratio: resonance(ratio, 0.002), [(0.13, 4.7)]),
    "resonance ridge": (
        lambda k, m: m * resonance(3 / (k / m) ** 0.5, 0.03),
        [(5, 14), (0.8, 1.3)],
    ),
    "two resonances": (absorber, [(0.5, 1.6)]),
    "tariff with jumps": (tariff, [(60, 170), (0.9, 1.1)]),
    "buckling": (column, [(100, 180), (80, 120)]),
    "newsvendor": (newsvendor, [(60, 140), (9, 11)]),
    "whole batches": (lambda need: 25 * math.ceil(need / 25) - need, [(61, 139)]),
    "weakest link": (lambda a, b, c: min(a, b, c), [(1, 3), (1, 3), (1, 3)]),
    "saddle": (lambda a, b: a * b, [(-1, 1), (-2, 2)]),
    "triple product": (lambda a, b, c: a * b * c - a * a, [(-1, 1), (-1, 2), (-2, 1)]),
    "Rosenbrock": (lambda a, b: math.log(1 + (1 - a) ** 2 + 100 * (b - a * a) ** 2), [(-2, 2)] * 2),
    "six-hump camel": (
        lambda a, b: (4 - 2.1 * a**2 + a**4 / 3) * a**2 + a * b + (4 * b**2 - 4) * b**2,
        [(-2, 2), (-1, 1)],
    ),
    "peaks": (peaks, [(-3, 3), (-3, 3)]),
    "Ishigami": (
        lambda a, b, c: math.sin(a) * (1 + 0.1 * c**4) + 7 * math.sin(b) ** 2,
        [(-math.pi, math.pi)] * 3,
    ),
    "Rastrigin": (
        lambda a, b: sum(v * v - 10 * math.cos(2 * math.pi * v) for v in (a, b)),
        [(-2.3, 3.1), (-3.4, 1.9)],
    ),
    "bump on a slope": (
        lambda a, b: a + b + 3 * math.exp(-((a - 0.23) ** 2 + (b - 0.81) ** 2) / 0.01),
        [(0, 1), (0, 1)],
    ),
    "Bessel": (lambda a: special.j0(a), [(2, 30)]),
    "projectile": (lambda speed, angle: speed**2 * math.sin(2 * angle), [(18, 22), (0.5, 1.2)]),
    "call option": (call_option, [(0.1, 0.4), (0.0, 0.06), (90, 110)]),
}
