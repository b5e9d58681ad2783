from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.marking.allowances import allowances, evident_allowances
from grader.marking.screen import ordinary_floats

mantissas = st.one_of(st.integers(-99_999, 99_999), st.sampled_from([10**20 - 1, 10**20 + 1, 1]))
exponents = st.one_of(st.integers(-12, 3), st.sampled_from([-400, 400]))
numbers = st.builds(lambda whole, power: whole * fmpq(10) ** power, mantissas, exponents)


@settings(max_examples=300)
@given(st.lists(numbers, min_size=1, max_size=3), st.integers(1, 6))
def test_floating_point_gives_the_exact_allowances_or_none(entries, digits):
    assert evident_allowances(ordinary_floats(entries), digits) in (
        None,
        allowances(entries, digits),
    )


def test_ordinary_numbers_take_the_short_cut():
    assert evident_allowances([0.333, -18.167], 3) == [fmpq(1, 1000), fmpq(1, 10)]


def test_the_allowance_steps_exactly_at_a_power_of_ten_however_large():
    for power in (fmpq(100), fmpq(10) ** 400, fmpq(10) ** -400):
        assert allowances([power, power * (1 - fmpq(1, 10**30))], 1) == [power, power / 10]
