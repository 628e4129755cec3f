"""A strong trend or season gets a note that the rows are pooled. Steady demand seldom does."""

from datetime import date, timedelta

import numpy as np
import pytest

from flexlib._files.history import pooling
from flexlib._files.history.periods import History

TIME = np.arange(104)


def column(values):
    return "units\n" + "".join(f"{value}\n" for value in values)


@pytest.mark.parametrize(
    ("means", "pattern"),
    [
        (20 + TIME / 5, "a trend"),
        (np.where(TIME % 12 == 11, 60, 20)[:36], "a cycle of 12 periods"),
        (np.where(TIME % 7 >= 5, 40, 20), "a cycle of 7 periods"),
        (50 + 25 * np.cos(2 * np.pi * TIME / 52), "a cycle of 52 periods"),
        (np.where(abs(TIME - 15) < 4, 90, 30)[:30], "a season or a change of level"),
    ],
)
def test_a_strong_pattern_is_named_and_the_answer_stays(noted, means, pattern):
    sales = np.random.default_rng(0).poisson(means)
    values, [note] = noted(column(sales))
    assert values == tuple(sales) and pattern in note and "pooled" in note


def test_a_sure_but_slight_trend_gets_no_note(noted):
    assert noted(column(1000 + TIME))[1] == []


def test_the_dates_give_the_order_of_the_rows(noted):
    days = np.random.default_rng(0).permutation(60).tolist()
    rows = [f"{date(2025, 1, 1) + timedelta(day)},{20 + day}\n" for day in days]
    _, [note] = noted("date,units\n" + "".join(rows))
    assert "a trend" in note


@pytest.mark.parametrize(
    "draw",
    [
        lambda random, count: random.poisson(20, count),
        lambda random, count: random.lognormal(3, 1, count),
        lambda random, count: random.binomial(1, 0.2, count) * random.geometric(0.05, count),
    ],
    ids=["poisson", "lognormal", "lumpy"],
)
def test_steady_demand_seldom_gets_a_note(draw):
    random = np.random.default_rng(0)
    lengths = [12, 24, 52, 104] * 75
    histories = [History(draw(random, count).tolist(), "row", range(count)) for count in lengths]
    assert sum(bool(pooling.notes(history, "units")) for history in histories) <= 3
