"""Who listens to the library. It stands alone, so that the pytest plugin can listen without loading the library."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from gb.exact import Ratio

# Each is called with every verdict and the arguments that gave it.
verdicts: list[Callable[[Any, tuple[Any, ...]], None]] = []
# Each is called with every vertex whose gap or supremum is asked for, that ratio, the LP that has its costs, and
# whether they attain it on this vertex, which those of a supremum do not.
ratios: list[Callable[[Any, Any, Callable[[Any], Any], bool], None]] = []
# Each is called with the back end of every solve.
backends: list[Callable[[str], None]] = []
# Each is called with the orders that a strategy draws from, at every draw.
orders: list[Callable[[range], None]] = []
# Each is called just before `checks` calls a user's program, which may end this process. It gets the inputs of the
# test that would repeat the call, by name.
programs: list[Callable[[dict[str, Any]], None]] = []
# Each is called with the ratio of a user's tour to its yardstick, and with the guarantee for that ratio or None.
tours: list[Callable[[Fraction, Fraction | None], None]] = []


def ratio(x: Any, value: Fraction, lp: Callable[[Any], Any], *, is_attained: bool = True) -> Fraction:
    """The inverse of an LP's value. The report hears of it, to draw the LP's costs if a claim about it fails."""
    inverse = Ratio(value.denominator, value.numerator)
    for observe in ratios:
        observe(x, inverse, lp, is_attained)
    return inverse
