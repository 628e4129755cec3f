"""The calendar and the keys that go beyond the paper, as a scenario file writes them."""

import re

import pytest
from pytest import approx
from scipy import stats

import flexlib
from flexlib import InputError

SCENARIO = """
horizon = 4
{top}

[suppliers.mill]
cost = 2
reliability = 1
{mill}

[suppliers.spare]
cost = 3
reliability = 1
{spare}

[nodes.shop]
holding = 1
penalty = 9
{shop}

[states.only]
sources.shop = {sources}
demand.shop = {demand}
{state}
"""
BLANK = dict.fromkeys(["top", "mill", "spare", "shop", "state"], "")
BOTH = '["mill", "spare"]'


@pytest.fixture
def load_text(tmp_path):
    def load_text(text):
        (tmp_path / "scenario.toml").write_text(text)
        return flexlib.load(tmp_path / "scenario.toml")

    return load_text


@pytest.fixture
def load(load_text):
    """Load the scenario with these lines added. As it stands, 5 units a period cost 2 each."""
    usual = BLANK | {"sources": '["mill"]', "demand": "5"}
    return lambda **lines: load_text(SCENARIO.format(**usual | lines))


@pytest.fixture
def levels(load):
    """The thresholds in calendar order, when the mill is free.

    Each is then its own period's newsvendor level, the 90% quantile of demand, provided that no
    period can leave more stock than the next one wants.
    """

    def levels(demand):
        model = load(demand=demand, state="suppliers.mill.cost = 0")
        solution = flexlib.solve(model)
        return [solution.thresholds(periods_left=t)["shop"]["mill"] for t in (4, 3, 2, 1)]

    return levels


# The calendar


@pytest.mark.parametrize(
    "demand",
    [
        "[7, 3, 3, 8]",
        "[7, { periods = 2, use = 3 }, 8]",
        "[{ periods = 1, use = 7 }, 3, { use = 3, periods = 1 }, { values = [8] }]",
    ],
)
def test_a_list_is_in_calendar_order(levels, demand):
    assert levels(demand) == [7, 3, 3, 8]


def test_a_list_may_mix_every_form_of_demand(levels, tmp_path):
    (tmp_path / "sales.csv").write_text("units\n20\n24\n22\n")
    entries = [
        "2",
        "{ values = [3, 6, 9], probabilities = [0.5, 0.45, 0.05] }",
        '{ history = "sales.csv", column = "units" }',
        '{ distribution = "poisson", mean = 30 }',
    ]
    assert levels(f"[{', '.join(entries)}]") == [2, 6, 24, stats.poisson(30).ppf(0.9)]


def test_each_season_may_have_its_own_history(levels, tmp_path):
    (tmp_path / "sales.csv").write_text("winter,summer\n1,10\n3,14\n2,12\n")
    winter, summer = (
        f'{{ periods = 2, use = {{ history = "sales.csv", column = "{season}" }} }}'
        for season in ("winter", "summer")
    )
    assert levels(f"[{winter}, {summer}]") == [3, 3, 14, 14]


def test_a_list_may_be_an_array_of_tables(load_text):
    text = SCENARIO.replace("demand.shop = {demand}", "").format(**BLANK, sources='["mill"]')
    for periods, units in (3, 5), (1, 20):
        text += f"[[states.only.demand.shop]]\nperiods = {periods}\nuse = {units}\n"
    solution = flexlib.solve(load_text(text))
    assert solution.cost() == approx(2 * (3 * 5 + 20))
    assert solution.cost(periods_left=1) == approx(2 * 20)


@pytest.mark.parametrize(
    ("forecast", "demands"),
    [
        ('"poisson", mean = [0, 5, 5, 20]', stats.poisson([0, 5, 5, 20])),
        ('"poisson", mean = [{ periods = 3, use = 5 }, 20]', stats.poisson([5, 5, 5, 20])),
        ('"normal", mean = [20, 30, 40, 50], sd = 2', stats.norm([20, 30, 40, 50], 2)),
        ('"normal", mean = 50, sd = [1, 2, 2, 4]', stats.norm(50, [1, 2, 2, 4])),
        (
            '"gamma", mean = [20, 20, 40, 40], sd = [2, 4, 4, 8]',
            stats.gamma([100, 25, 100, 25], scale=[0.2, 0.8, 0.4, 1.6]),
        ),
    ],
)
def test_a_forecast_gives_each_period_its_numbers(levels, forecast, demands):
    wanted = demands.ppf(0.9).tolist()
    assert levels(f"{{ distribution = {forecast} }}") == approx(wanted, abs=0.01)


def two_states(first, second, moves):
    return f"""
        horizon = 3
        suppliers = {{}}
        nodes.shop = {{ holding = 1, penalty = 1 }}
        states.{first} = {{ sources.shop = [], demand.shop = 0, next = {moves} }}
        states.{second} = {{ sources.shop = [], demand.shop = 0, next = {{ {second} = 1 }} }}
    """


@pytest.mark.parametrize(
    ("first", "second"), [("open", "closed"), ("periods", "use"), ("use", "periods"), ("use", "b")]
)
def test_runs_and_rows_are_told_apart_whatever_the_states_are_called(load_text, first, second):
    row, stay = f"{{ {first} = 0.75, {second} = 0.25 }}", f"{{ {first} = 1 }}"
    for moves, chances_of_staying in [
        (row, [0.75, 0.75, 0.75]),
        (f"[{row}, {stay}, {row}]", [0.75, 1, 0.75]),
        (f"[{{ periods = 2, use = {row} }}, {stay}]", [0.75, 0.75, 1]),
        (f"[{row}, {{ periods = 1, use = {stay} }}, {stay}]", [0.75, 1, 1]),
    ]:
        model = load_text(two_states(first, second, moves))
        assert [model.transition_matrix(t)[0, 0] for t in (3, 2, 1)] == chances_of_staying


# Each key, on a case small enough to work by hand


@pytest.mark.parametrize(
    ("lines", "cost"),
    [
        # 5 and then 10 are owed before the first order arrives.
        ({"mill": "lead_time = 2"}, 9 * (5 + 10) + 2 * 20),
        # One unit is held, then one is owed; 11 are still to buy.
        ({"mill": "lead_time = 2", "shop": "inventory = 6\non_order = [3]"}, 1 + 9 + 2 * 11),
        # Nothing can arrive in time.
        ({"mill": "lead_time = 100"}, 9 * (5 + 10 + 15 + 20)),
        # The quick supplier serves the first period, and the cheap one the rest.
        ({"mill": "lead_time = 1", "sources": BOTH}, 3 * 5 + 2 * 15),
        ({"sources": "[]", "shop": "lost_sales = true\nfinal_penalty = 50"}, 9 * 20),
        ({"sources": "[]", "shop": "final_penalty = 4"}, 9 * (5 + 10 + 15 + 20) + 4 * 20),
        ({"shop": "inventory = 30\nsalvage = 2"}, (25 + 20 + 15 + 10) - 2 * 10),
        ({"shop": "inventory = 30\nsalvage = -2"}, (25 + 20 + 15 + 10) + 2 * 10),
        ({"state": "suppliers.mill = { cost = 1, max_order = 4 }"}, 16 + 9 * (1 + 2 + 3 + 4)),
    ],
)
def test_a_key_changes_the_cost_as_worked_by_hand(load, lines, cost):
    model = load(**lines)
    assert flexlib.solve(model).cost() == approx(cost)
    assert flexlib.simulate(model, paths=2).mean == approx(cost)


@pytest.mark.parametrize(("flag", "share_paid"), [("true", 0.8), ("false", 1)])
def test_a_failed_order_is_free_only_with_pay_on_delivery(load, flag, share_paid):
    mill = f"pay_on_delivery = {flag}\ntransport.shop = 1"
    model = load(mill=mill, state="suppliers.mill.reliability = 0.8")
    cost = flexlib.solve(model).cost(periods_left=1)
    assert cost == approx(share_paid * (2 + 1) * 5 + 0.2 * 9 * 5)


def test_salvage_is_discounted_once_more_and_can_make_the_cost_negative(load):
    model = load(top="discount = 0.5", sources="[]", shop="inventory = 15\nsalvage = 6")
    assert flexlib.solve(model).cost(periods_left=1) == approx(10 - 0.5 * 6 * 10)


# Refusals

POISSON = '{ distribution = "poisson", mean = 5 }'


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ({"mill": "lead_time = 1.5"}, "suppliers.mill.lead_time: must be a whole number"),
        ({"mill": "lead_time = -1"}, "from 0 to 100, not -1"),
        ({"mill": "lead_time = 101"}, "from 0 to 100, not 101"),
        ({"mill": 'lead_time = "2 weeks"'}, "lead_time: must be a number"),
        ({"mill": 'pay_on_delivery = "no"'}, "pay_on_delivery: must be true or false"),
        ({"shop": "lost_sales = 1"}, "lost_sales: must be true or false"),
        ({"shop": "final_penalty = -1"}, "final_penalty: must be 0 or more"),
        ({"shop": "on_order = 40"}, "on_order: must be a list"),
        ({"mill": "lead_time = 1", "shop": "on_order = [-1]"}, "on_order: must be 0 or more"),
        # Stock and orders would not add up to one number
        ({"mill": "lead_time = 2", "sources": BOTH}, "of mill is 2 and that of spare is 0"),
        ({"mill": "lead_time = 1", "shop": "lost_sales = true"}, "cannot go with a lead_time"),
        ({"mill": "lead_time = 1", "shop": "lost_sales = true"}, "adds what is on order to the"),
        ({"sources": "[]", "shop": "lost_sales = true\non_order = [1]"}, "or with on_order"),
        ({"shop": "on_order = [4]"}, "more entries (1) than the node's shortest lead_time (0)"),
        (
            {"mill": "lead_time = 1", "shop": "on_order = [4, 4]", "sources": BOTH}
            | {"spare": "lead_time = 2"},
            "could overtake the last of them; count the late ones in an earlier entry",
        ),
        ({"shop": "lost_sales = true\ninventory = -1"}, "with lost_sales there is no backlog"),
        # Salvage
        ({"shop": "salvage = 3.5"}, "buy from mill only to salvage, by 0.5 a unit"),
        ({"shop": "salvage = 2", "state": "suppliers.mill.cost = 0.5"}, "by 0.5 a unit"),
        ({"shop": "salvage = 3", "demand": POISSON}, "every order is beaten by a larger one"),
        ({"shop": "salvage = 10.5", "sources": "[]"}, "so the cost is not convex"),
        # Terms by state
        ({"state": "suppliers.mil.cost = 1"}, "unknown supplier 'mil'; did you mean 'mill'"),
        ({"state": "suppliers.mill.costs = 1"}, "unknown key 'costs'; did you mean 'cost'"),
        ({"state": "suppliers.mill.reliability = 2"}, "only.suppliers.mill.reliability: must be"),
        ({"state": "suppliers.mill.lead_time = 1"}, "give this state a supplier of its own"),
        # The calendar
        ({"demand": "[1, 2, 3]"}, "demand.shop: lists 3 periods; the horizon is 4"),
        ({"demand": "[{ periods = 9_000_000_000, use = 1 }]"}, "lists 9,000,000,000 periods"),
        ({"demand": "[{ periods = 0, use = 1 }]"}, "must be a whole number, 1 or more, not 0"),
        ({"demand": "[{ periods = 2.5, use = 1 }]"}, "[entry 1].periods: must be a whole number"),
        ({"demand": "[1, { period = 3, use = 1 }]"}, "[entry 2]: a run has just two keys"),
        ({"demand": "[{ periods = 3, use = 1 }, -1]"}, "shop[period 4]: must be 0 or more"),
        ({"demand": "{ periods = 4, use = 1 }"}, "demand.shop: a run goes in a list"),
        ({"demand": POISSON.replace("5", "[5, 5]")}, "shop.mean: lists 2 periods"),
        ({"demand": POISSON.replace("5", "[5, 5, -5, 5]")}, "shop[period 3].mean: must be"),
        ({"state": "next = [{ only = 1 }]"}, "next: lists 1 period; the horizon is 4"),
        ({"state": "next = { periods = 4, use = { only = 1 } }"}, "next: a run goes in a list"),
        ({"state": "next = [{ periods = 4, use = { only = 0.5 } }]"}, "sum to 0.5, not 1"),
        # A key in the wrong table
        ({"mill": "on_order = [4]"}, "suppliers.mill.on_order: belongs with a node"),
        ({"shop": "lead_time = 2"}, "nodes.shop.lead_time: belongs with a supplier"),
        ({"shop": "demand = 5"}, "nodes.shop.demand: belongs with a state"),
        ({"top": "lost_sales = true"}, "toml: lost_sales: belongs with a node"),
        ({"state": "reliability = 0"}, "name its supplier, as in suppliers.NAME.reliability"),
        # What is not modelled
        ({"shop": "price = 9"}, "a selling price goes in the node's penalty"),
        ({"mill": "Unit-Price = 9"}, "a buying price is cost"),
        ({"mill": "max_order = [5, 5, 9, 9]"}, "mill.max_order: must be one number, not a list"),
        ({"state": "suppliers.mill.cost = [1, 2]"}, "add a state for each term"),
        ({"state": "suppliers.mill.reliability = [1]"}, "with suppliers.NAME.reliability"),
        ({"mill": "fixed_cost = 50"}, "mill.fixed_cost: flexlib does not model a fixed cost"),
        ({"mill": "MOQ = 50"}, "mill.MOQ: flexlib does not model a minimum order"),
        ({"state": "suppliers.mill.min_order = 5"}, "flexlib does not model a minimum order"),
        ({"shop": "service-level = 0.95"}, "flexlib does not model a service target"),
        ({"top": "shelf_life = 3"}, "toml: shelf_life: flexlib does not model stock that perishes"),
    ],
)
def test_a_refusal_gives_its_reason(load, lines, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(**lines)


def test_lead_times_are_compared_over_all_states(load):
    other_state = 'next.other = 1\n[states.other]\nsources.shop = ["spare"]\ndemand.shop = 5'
    with pytest.raises(InputError, match="may differ by one period at most"):
        load(spare="lead_time = 2", state=f"{other_state}\nnext.only = 1")
