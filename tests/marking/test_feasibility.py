import random

import numpy as np
import pytest
from flint import fmpq
from scipy.optimize import linprog

from grader.control.matrices import column, float_rows, matrix, null_space
from grader.marking.feasibility import fewest_off_line, solvable_within
from tests.control.plants import random_matrix


@pytest.mark.parametrize("seed", range(60))
def test_the_exact_decision_turns_where_scipys_optimum_lies(seed):
    dice = random.Random(seed)
    rows = dice.randint(1, 4)
    columns = rows + dice.randint(0, 4)
    M = random_matrix(dice, rows, columns, 2)
    residual = M * column([dice.choice([-7, 3, 11]) for _ in range(columns)])
    widths = [dice.randint(1, 5) for _ in range(columns)]
    equations = np.hstack([float_rows(M), -np.array(float_rows(residual))])
    bounds = [(-width, width) for width in widths] + [(0, 100)]
    reach = -linprog([0] * columns + [-1], A_eq=equations, b_eq=[0] * rows, bounds=bounds).fun
    edge = residual * fmpq(round(reach * 10**9), 10**9)
    assert solvable_within(M, edge * fmpq(999, 1000), list(map(fmpq, widths)))
    assert solvable_within(M, edge * fmpq(1001, 1000), list(map(fmpq, widths))) == (reach == 100)


@pytest.mark.parametrize("seed", range(40))
def test_the_short_cut_for_a_line_agrees_with_the_simplex_method(seed):
    dice = random.Random(seed)
    point, direction = random_matrix(dice, 3, 1, 3), random_matrix(dice, 3, 1, 1)
    widths = [fmpq(dice.randint(1, 3)) for _ in range(3)]
    normals = null_space(direction.transpose()).transpose()
    off = fewest_off_line(point.entries(), direction.entries(), widths)
    assert solvable_within(normals, normals * point, widths) == (off == 0)


def test_the_fewest_entries_off_a_line_are_those_that_a_sweep_finds():
    dice = random.Random(0)
    for _ in range(200):
        point, direction, widths = (
            [fmpq(dice.randint(*bounds)) for _ in range(4)] for bounds in ((-3, 3), (-2, 2), (0, 2))
        )
        entries = list(zip(point, direction, widths, strict=True))
        swept = min(
            sum(abs(start + fmpq(quarters, 4) * rate) >= width for start, rate, width in entries)
            for quarters in range(-24, 25)
        )
        assert fewest_off_line(point, direction, widths) == swept


def test_a_solution_on_the_edge_does_not_count():
    assert not solvable_within(matrix([[1, 1]]), column([2]), [fmpq(1), fmpq(1)])


def test_contradictory_equations_have_no_solution():
    assert not solvable_within(matrix([[1], [1]]), column([1, 2]), [fmpq(9)])
