"""How nbval compares a cell's text: words exactly, and numbers as far as they were printed.

Two numbers agree if they could be roundings of values that differ by at most 1e-6. So 1.05 agrees
with 1.06, and 38% with 39%, but 1.05 not with 1.07. Counts below 100 must be equal.
"""

import re
from decimal import Decimal

ROUND_OFF = Decimal("1e-6")
NUMBER = re.compile(r"((?<![\w.])-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?%?)")


def _value_and_unit(text):
    value = Decimal(text.rstrip("%").replace(",", ""))
    is_count = text.lstrip("-").isdecimal() and abs(value) < 100
    return value, Decimal(0) if is_count else Decimal(1).scaleb(value.as_tuple().exponent)


def _numbers_agree(a, b):
    (x, x_unit), (y, y_unit) = _value_and_unit(a), _value_and_unit(b)
    return a.endswith("%") == b.endswith("%") and abs(x - y) <= (x_unit + y_unit) / 2 + ROUND_OFF


class Tolerant(str):
    """Text that equals another with the same words and numbers that agree."""

    def __eq__(self, other):
        ours, theirs = (NUMBER.split(" ".join(text.split())) for text in (self, str(other)))
        return ours[::2] == theirs[::2] and all(map(_numbers_agree, ours[1::2], theirs[1::2]))

    def __ne__(self, other):
        return not self == other

    __hash__ = None
