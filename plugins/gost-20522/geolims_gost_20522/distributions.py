"""Student's and Grubbs's critical values, from the t distribution itself."""

from decimal import Decimal
from functools import lru_cache
from math import atan, cos, exp, lgamma, log1p, pi, sin, sqrt
from statistics import NormalDist

_SIGNIFICANCE = 0.05
_CLOSE_ENOUGH = 1e-9


def student(confidence: Decimal, freedom: int) -> Decimal:
    """Student's critical value tα, one-sided."""
    return Decimal(f"{_quantile(float(confidence), freedom):.6f}")


def grubbs(count: int) -> Decimal:
    """Grubbs's critical value ν, two-sided at 5 %, for S with the divisor n − 1. It exists from three values."""
    t = _quantile(1 - _SIGNIFICANCE / (2 * count), count - 2)
    return Decimal(f"{(count - 1) / sqrt(count) * t / sqrt(count - 2 + t * t):.6f}")


@lru_cache(maxsize=4096)
def _quantile(probability: float, freedom: int) -> float:
    """Find a quantile of the t distribution by Newton's method.

    The normal quantile is below the root and the curve is concave, so it never overshoots.
    """
    t = NormalDist().inv_cdf(probability)
    while (step := (probability - _distribution(t, freedom)) / _density(t, freedom)) > _CLOSE_ENOUGH * t:
        t += step
    return t


def _density(t: float, freedom: int) -> float:
    half = (freedom + 1) / 2
    return exp(lgamma(half) - lgamma(freedom / 2) - half * log1p(t * t / freedom)) / sqrt(freedom * pi)


def _distribution(t: float, freedom: int) -> float:
    """Return the t distribution's cumulative probability at t.

    For whole degrees of freedom it is a finite series in cos θ, where tan θ = t/√K.
    """
    angle, odd = atan(t / sqrt(freedom)), freedom % 2
    cosine = cos(angle)
    total, term = 0.0, cosine**odd
    for power in range(odd, freedom - 1, 2):
        total += term
        term *= cosine * cosine * (power + 1) / (power + 2)
    within = 2 / pi * (angle + sin(angle) * total) if odd else sin(angle) * total
    return (1 + within) / 2
