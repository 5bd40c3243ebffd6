"""A number as printed, which carries its precision."""

import math
from decimal import Decimal, InvalidOperation

# Floating-point noise, relative to the last printed digit. It matters only at an exact half.
_NOISE = 1e-7


def value_of(printed: str) -> float | None:
    """The number, or None if the text is not one."""
    try:
        return float(Decimal(printed))
    except InvalidOperation:
        return None


def decimals(printed: str) -> int:
    """Digits after the decimal point."""
    exponent = Decimal(printed).as_tuple().exponent
    return -exponent if isinstance(exponent, int) else 0


def half_unit(printed: str) -> float:
    """Half a unit in the last printed digit."""
    return 0.5 * 10.0 ** -decimals(printed)


def agrees(printed: str, value: float, bound: float = 0.0) -> bool:
    """Whether something within `bound` of the value rounds to the printed digits."""
    target = float(printed)
    if math.isinf(target) or not math.isfinite(value):
        return target == value
    return abs(value - target) <= bound + half_unit(printed) * (1 + _NOISE)
