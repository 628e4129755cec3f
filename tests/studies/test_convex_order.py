"""The test of convex order, against its definition and against known families."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from flexlib import InputError, Table, in_convex_order

SAMPLES = st.lists(st.integers(0, 4), min_size=1, max_size=4)


@settings(derandomize=True, max_examples=400, deadline=None)
@given(SAMPLES, SAMPLES)
def test_tables_against_exact_arithmetic(first, second):
    def ordered(sign):
        """On 0..4, every convex function is a sum of these hinges and a constant."""
        a, b = (
            [Fraction(sum(max(sign * (v - x), 0) for v in sample), len(sample)) for x in range(5)]
            for sample in (first, second)
        )
        return all(low <= high for low, high in zip(a, b, strict=True))

    assert in_convex_order(Table(first), Table(second), increasing=True) == ordered(1)
    assert in_convex_order(Table(first), Table(second)) == (ordered(1) and ordered(-1))


@pytest.mark.parametrize(
    ("smaller", "larger"),
    [
        (13, stats.norm(13, 0.01)),
        (stats.norm(13, 4), stats.norm(13, 4.001)),
        (stats.binom(10, 0.3), stats.poisson(3)),
        (stats.poisson(3), stats.nbinom(3, 0.5)),
        (stats.gamma(4, scale=1), stats.expon(scale=4)),
        (stats.expon(scale=0.5), stats.lomax(3)),
        (Table([1, 3]), stats.uniform(0, 4)),
        (stats.uniform(0, 4), Table([0, 4])),
    ],
)
def test_known_pairs(smaller, larger):
    assert in_convex_order(smaller, larger)
    assert in_convex_order(larger, larger)
    assert not in_convex_order(larger, smaller)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (Table([0.999, 3.001]), stats.uniform(0, 4)),
        (stats.expon(scale=1), stats.uniform(-1, 4)),  # less variance, but a longer tail
        (stats.binom(1, 0.5), stats.binom(3, 0.5)),
    ],
)
def test_pairs_in_neither_order(first, second):
    assert not in_convex_order(first, second)
    assert not in_convex_order(second, first)


def test_what_is_no_demand_is_refused():
    with pytest.raises(InputError, match=r"larger: .*no finite mean"):
        in_convex_order(3, stats.cauchy(3))
