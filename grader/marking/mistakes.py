"""Which slip is a wrong gain? The first that fits wins."""

from collections.abc import Iterator, Mapping
from itertools import islice

from flint import fmpq, fmpq_mat

from grader.marking.budget import Budget, Undecided
from grader.marking.rule import Rule, Standing, TypedGain

DEFAULT_CREDITS = {
    "sign_convention": 0.5,
    "coarse_rounding": 0.5,
    "reversed_order": 0.25,
    "canonical_not_transformed": 0.25,
    "mirrored_poles": 0.25,
    "missing_transpose": 0.0,
    "used_input_matrix": 0.0,
    "single_entry": 0.0,
}
MISTAKE_TITLES = {
    "sign_convention": "Opposite sign convention",
    "coarse_rounding": "Too few digits",
    "reversed_order": "Entries in reverse order",
    "canonical_not_transformed": "Left in canonical coordinates",
    "mirrored_poles": "Poles negated",
    "missing_transpose": "Transpose forgotten",
    "used_input_matrix": "Used B in place of C",
    "single_entry": "One entry wrong",
}
MOST_SUSPECTS = 4
WORK_FOR_A_HINT = 100_000


def credit_for(mistake: str | None, credits: Mapping[str, float] | None) -> float:
    if mistake is None:
        return 0.0
    return float((credits or DEFAULT_CREDITS).get(mistake, DEFAULT_CREDITS[mistake]))


def diagnose(
    rule: Rule, gain: TypedGain, standing: Standing, credits: Mapping[str, float] | None
) -> str | None:
    """Name the mistake. A search that runs out matters only where credit is at stake."""
    for misreading in rule.problem.slips:
        try:
            if rule.explains(misreading, gain):
                return misreading.slip.mistake
        except Undecided:
            if credit_for(misreading.slip.mistake, credits):
                raise
        if standing is not Standing.WRONG:  # it ranks second, after the sign
            return "coarse_rounding"
    if not credit_for("single_entry", credits):
        rule.budget = Budget(min(rule.budget.left, WORK_FOR_A_HINT))
    try:
        return "single_entry" if _is_one_entry_off(rule, gain) else None
    except Undecided:
        if credit_for("single_entry", credits):
            raise
        return None


def _is_one_entry_off(rule: Rule, gain: TypedGain) -> bool:
    """Does changing one entry alone give a valid gain, or a rounding of one?"""
    design = rule.problem.design
    if rule.problem.region:
        return False
    # Only a gain of zeros has no allowance at all.
    if design.line and gain.largest and (off := rule.entries_off_line(design, gain)):
        return off == 1
    widths = rule.capped_widths(design, gain)
    J, residual = design.equations_at(rule.matrix(gain), rule.budget)
    columns, misses = J.transpose().tolist(), residual.entries()
    rule.budget.spend(len(columns) * (max(map(fmpq.height_bits, misses)) / 1000) ** 2 * 10)
    if any(_is_multiple(misses, column) for column in columns):
        return True
    for k, change, spread in islice(_suspects(columns, misses, widths), MOST_SUSPECTS):
        entries, box = list(gain.entries), list(widths)
        entries[k] += change
        box[k] = spread
        mended = fmpq_mat(*rule.problem.shape, entries)
        # An entry that could stay as it is was not the fault.
        if abs(change) >= widths[k] and design.has_valid_gain_near(mended, box, rule.budget):
            return True
    return False


def _is_multiple(misses: list[fmpq], column: list[fmpq]) -> bool:
    if list(map(bool, misses)) != list(map(bool, column)):
        return False
    lead_miss, lead_rate = next(filter(None, misses)), next(filter(None, column))
    return all(m * lead_rate == lead_miss * rate for m, rate in zip(misses, column, strict=True))


def _suspects(
    columns: list[list[fmpq]], misses: list[fmpq], widths: list[fmpq]
) -> Iterator[tuple[int, fmpq, fmpq]]:
    """Yield each entry that could mend every equation, with the middle and spread of its change.

    The slack that rounding leaves is doubled, since J may be only a linearisation.
    """
    sizes = fmpq_mat([list(map(abs, column)) for column in columns])
    slacks = (fmpq_mat([widths]) * sizes * 2).entries()
    for k, column in enumerate(columns):
        if interval := _changes_that_mend(column, misses, slacks):
            low, high = interval
            yield k, (low + high) / 2, (high - low) / 2


def _changes_that_mend(
    rates: list[fmpq], misses: list[fmpq], slacks: list[fmpq]
) -> tuple[fmpq, fmpq] | None:
    """Return the interval of t in which every |miss − rate·t| is within its slack."""
    equations = list(zip(rates, misses, slacks, strict=True))
    if any(abs(miss) > slack for rate, miss, slack in equations if not rate):
        return None
    interval = None
    for rate, miss, slack in equations:
        if rate:
            low, high = sorted([(miss - slack) / rate, (miss + slack) / rate])
            if interval:
                low, high = max(low, interval[0]), min(high, interval[1])
            if low >= high:
                return None
            interval = low, high
    return interval
