import math

from flint import fmpq, fmpq_poly
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.marking.pole_match import PoleMatcher

# A pole, and how far it is moved, in thousandths of the tolerance.
poles = st.tuples(st.integers(-9, 9).filter(bool), st.integers(0, 3))
shifts = st.sampled_from([-999, -500, 0, 500, 999])


def polynomial(points):
    factors = ([x * x + y * y, -2 * x, 1] if y else [-x, 1] for x, y in points)
    return math.prod(map(fmpq_poly, factors))


@settings(max_examples=300)
@given(st.lists(st.tuples(poles, shifts), min_size=1, max_size=4), st.integers(1, 4))
def test_poles_at_the_very_edge_of_the_tolerance_still_match(moved, digits):
    tolerance = fmpq(1, 10**digits)
    asked = [pole for pole, _ in moved]
    scales = [1 + tolerance * shift / 1000 for _, shift in moved]
    reached = [(x * scale, y * scale) for (x, y), scale in zip(asked, scales, strict=True)]
    assert PoleMatcher(polynomial(asked)).matches(polynomial(reached), tolerance)
