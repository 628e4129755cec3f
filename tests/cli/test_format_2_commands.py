"""The commands on a port that can close, with lead times, held to the exhaustive search."""

import csv
import json
import shutil
import tomllib
from pathlib import Path

import pytest
from helpers import ROOT
from pytest import approx
from reference import Search

import flexlib
from flexlib import plots
from flexlib._cli import main

PORT = """
horizon = 4
discount = 0.9
switching_cost = 0.5
suppliers.ship = { cost = 2, reliability = 0.8, lead_time = 2, pay_on_delivery = true }
suppliers.air = { cost = 4, reliability = 0.9, lead_time = 1, max_order = 3 }

[nodes.shop]
holding = 1
penalty = 14
inventory = 1
on_order = [2]
salvage = 1
final_penalty = 5

[states.open]
sources.shop = ["ship"]
demand.shop = [{ periods = 3, use = { values = [0, 2] } }, 3]
next = [{ open = 0.9, closed = 0.1 }, { periods = 3, use = { open = 0.5, closed = 0.5 } }]

[states.closed]
suppliers = { ship.reliability = 0, air.cost = 5 }
sources.shop = ["air"]
demand.shop = { values = [1, 2] }
next = { open = 0.3, closed = 0.7 }
"""
ON_ORDER = 2
LARGEST_ORDER = 9  # all the demand that there can be

# A kiosk loses sales and has no lead time. The depot beside it has one.
KIOSK = """
horizon = 2
suppliers.van = { cost = 1, reliability = 1 }
suppliers.ship = { cost = 1, reliability = 1, lead_time = 1 }
nodes.kiosk = { holding = 1, penalty = 9, inventory = 1, lost_sales = true }
nodes.depot = { holding = 1, penalty = 9, inventory = 4, on_order = [3] }
states.only = { sources = { kiosk = ["van"], depot = ["ship"] }, demand = { kiosk = 3, depot = 5 } }
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command line that should succeed with no note, and return what it prints."""
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    Path("port.toml").write_text(PORT)
    Path("kiosk.toml").write_text(KIOSK)

    def run(line):
        status, (out, err) = main(line.split()), capsys.readouterr()
        assert (status, err) == (0, "")
        return out

    return run


def port_search(when_open=("ship",), when_closed=("air",), switching_cost=0.5):
    """The search for PORT, with its calendar written out and these suppliers."""
    problem = tomllib.loads(PORT) | {"switching_cost": switching_cost}
    is_open, is_closed = problem["states"].values()
    is_open["demand"]["shop"] = [{0: 0.5, 2: 0.5}] * 3 + [{3: 1}]
    is_open["next"] = [{"open": 0.9, "closed": 0.1}] + [{"open": 0.5, "closed": 0.5}] * 3
    is_closed["demand"]["shop"] = {1: 0.5, 2: 0.5}
    is_open["sources"]["shop"], is_closed["sources"]["shop"] = when_open, when_closed
    return Search(problem, LARGEST_ORDER)


@pytest.fixture(scope="module")
def search():
    return port_search()


def csv_rows(name):
    return list(csv.DictReader(Path(name).read_text("utf-8-sig").splitlines()))


@pytest.mark.parametrize(
    ("options", "periods_left", "on_hand"),
    [("", 4, 1), ("--stock -1", 4, -1), ("--periods-left 3", 3, 1), ("--periods-left 1", 1, 1)],
)
def test_solve_takes_the_stock_on_hand(run, search, options, periods_left, on_hand):
    result = json.loads(run(f"solve port.toml --json {options}"))
    assert result["exact"] is True
    assert result["inventory_positions"] == {"shop": on_hand + ON_ORDER}
    for state, supplier in ("open", "ship"), ("closed", "air"):
        cost, (order,) = search.best(periods_left, state, (on_hand,))
        assert result["states"][state]["cost"] == approx(cost)
        assert result["states"][state]["orders"] == {"shop": {supplier: order}}


def test_a_threshold_is_an_inventory_position(run, search):
    result = json.loads(run("solve port.toml --json"))
    on_hand = result["states"]["open"]["thresholds"]["shop"]["ship"] - ON_ORDER
    assert search.best(4, "open", (on_hand,))[1] == (0,)
    assert search.best(4, "open", (on_hand - 1,))[1] > (0,)


def test_compare_keeps_the_port_closed_for_a_fixed_network(run, search):
    result = json.loads(run("compare port.toml --json"))
    assert result["exact"] is True
    fixed = {
        "open": port_search(["ship"], ["ship"], switching_cost=0),
        "closed": port_search(["air"], ["air"], switching_cost=0),
    }
    without = {"ship": port_search([], ["air"]), "air": port_search(["ship"], [])}
    for state, found in result["states"].items():
        given, _ = search.best(4, state, (1,))
        assert found["cost"] == approx(given)
        for network, other in fixed.items():
            cost, _ = other.best(4, state, (1,))
            assert found["fixed"][network] == approx({"cost": cost, "saving": cost - given})
        for supplier, other in without.items():
            cost, _ = other.best(4, state, (1,))
            wanted = {"cost": cost, "worth": cost - given}
            assert found["without"]["shop"][supplier] == approx(wanted)


def test_simulate_agrees_with_the_search(run, search):
    result = json.loads(run("simulate port.toml --json --stock 0 --paths 40000"))
    for state, found in result["states"].items():
        low, high = found["interval"]
        cost, _ = search.best(4, state, (0,))
        assert found["mean"] == approx(cost, abs=high - low)
        assert high - low < 0.02 * cost  # narrow enough to catch a mistake


def test_the_csv_is_by_inventory_position(run):
    run("solve port.toml --csv policy.csv")
    search = port_search(switching_cost=0)  # a node's cost leaves out switching
    rows = [row for row in csv_rows("policy.csv") if int(row["stock"]) >= 1]
    assert {row["periods_left"] for row in rows} == {"1", "2", "3", "4"}
    for row in rows:
        on_hand = int(row["stock"]) - ON_ORDER
        cost, (order,) = search.best(int(row["periods_left"]), row["state"], (on_hand,))
        assert row["stock_is"] == "inventory position"
        assert (float(row["node_cost"]), int(row["order"])) == approx((cost, order))


def test_the_table_shows_both_stock_and_position(run):
    _, header, kiosk, depot, _, rule, meaning = run("solve kiosk.toml").splitlines()
    assert header.split()[4:6] == ["stock", "position"]
    assert kiosk.split()[-6:] == ["kiosk", "1", "1", "van", "2", "3"]
    assert depot.split() == ["depot", "4", "7", "ship", "3", "10"]  # two periods' demand is 10
    assert "when the position is at or above its threshold" in rule
    assert meaning.startswith("The inventory position is the stock on hand plus")


def test_only_a_node_with_a_lead_time_is_said_to_have_a_position(run):
    result = json.loads(run("solve kiosk.toml --json --csv policy.csv --plot policy.svg"))
    assert result["inventory_positions"] == {"depot": 7}
    rows = csv_rows("policy.csv")
    kinds = {(row["node"], row["stock_is"]) for row in rows}
    assert kinds == {("kiosk", "on hand"), ("depot", "inventory position")}
    assert min(int(row["stock"]) for row in rows if row["node"] == "kiosk") == 0  # no backlog
    assert "Inventory position before ordering" in Path("policy.svg").read_text("utf-8")


def test_without_a_lead_time_no_output_speaks_of_a_position(run):
    printed = run("solve section_5_2.toml --csv policy.csv") + run("solve section_5_2.toml --json")
    assert "position" not in printed
    assert "stock_is" not in csv_rows("policy.csv")[0]


def test_the_policy_plot_is_drawn_against_the_position(run):
    kiosk, depot = plots.policy(flexlib.solve(flexlib.load("kiosk.toml"))).axes
    assert kiosk.get_xlabel() == "Stock before ordering"
    assert depot.get_xlabel() == "Inventory position before ordering"
    orders, now = depot.lines
    assert list(orders.get_ydata()) == [max(10 - position, 0) for position in orders.get_xdata()]
    assert (now.get_xdata()[0], depot.get_legend().texts[-1].get_text()) == (7, "position now")


def test_the_paths_plot_shows_the_stock_on_hand(run):
    _, depot = plots.paths(flexlib.simulate(flexlib.load("kiosk.toml"), paths=2)).axes
    assert depot.get_ylabel() == "Stock on hand"
    assert list(depot.lines[0].get_ydata()) == approx([4, 4 - 5, 0])


@pytest.mark.parametrize("command", ["solve", "compare"])
def test_continuous_demand_is_not_called_exact(run, command):
    assert json.loads(run(f"{command} section_4_3.toml --json"))["exact"] is False
    assert run(f"{command} section_4_3.toml").splitlines()[0].endswith("(approximate)")


@pytest.mark.parametrize("command", ["solve", "simulate", "compare"])
def test_a_backlog_is_refused_where_sales_are_lost(run, capsys, command):
    run(f"{command} kiosk.toml --stock depot=-2")
    assert main([command, "kiosk.toml", "--stock", "-2"]) == 2
    assert "kiosk: with lost_sales there is no backlog" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["storm_season.toml", "scenario.toml"])
def test_in_our_examples_switching_beats_every_fixed_network(run, name):
    run("example")
    for found in json.loads(run(f"compare {name} --json"))["states"].values():
        assert all(other["saving"] > 0 for other in found["fixed"].values())
