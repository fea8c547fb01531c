"""Elementary functions of `Lanes`, by range reduction and Taylor series, good to about 1e-15."""

import math

from qsosift.kernels.jit import helper
from qsosift.kernels.lanes import (
    Lanes,
    binary_exponent,
    maximum,
    nearest_integer,
    power_of_two,
    splat,
)

LN2 = math.log(2)
_SQRT2 = math.sqrt(2)
# Coefficients, highest power first.
_EXP = tuple(1 / math.factorial(k) for k in reversed(range(13)))
_ARTANH = tuple(1 / (2 * k + 1) for k in reversed(range(10)))
_SIN = tuple((-1) ** k / math.factorial(2 * k + 1) for k in reversed(range(11)))
_COS = tuple((-1) ** k / math.factorial(2 * k) for k in reversed(range(11)))


@helper
def polynomial(coefficients: tuple[float, ...], x: Lanes) -> Lanes:
    result = splat(coefficients[0])
    for k in range(1, len(coefficients)):
        result = result * x + coefficients[k]
    return result


@helper
def exp(x: Lanes) -> Lanes:
    """For x < 700. Floored at exp(-300), so that squares never become slow denormals."""
    x = maximum(x, -300.0)
    exponent = nearest_integer(x * (1 / LN2))
    return power_of_two(exponent) * polynomial(_EXP, x - exponent * LN2)


@helper
def log(x: Lanes) -> Lanes:
    """For finite x > 0."""
    exponent = binary_exponent(x * _SQRT2)
    mantissa = x * power_of_two(0.0 - exponent)
    z = (mantissa - 1.0) / (mantissa + 1.0)
    return exponent * LN2 + 2.0 * z * polynomial(_ARTANH, z * z)


@helper
def sincos(turns: Lanes) -> tuple[Lanes, Lanes]:
    """Sine and cosine of an angle given in whole turns, which makes range reduction exact."""
    half = math.pi * (turns - nearest_integer(turns))
    sine = half * polynomial(_SIN, half * half)
    cosine = polynomial(_COS, half * half)
    return 2.0 * sine * cosine, 1.0 - 2.0 * sine * sine
