"""The paper's two examples as models, and the numbers behind Figures 4 to 11.

Suppliers are named S1 to S3, demand nodes D1 and D2, and states "1" and "2".
"""

import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeVar

import scipy

from ._base import checks as check
from ._base.checks import InputError, InputWarning
from ._base.report import Report
from ._model.model import Model, sites
from ._model.parts import Node, State, Supplier
from ._solvers.one_period import OnePeriod
from ._solvers.solve import solve
from ._studies import changes
from ._studies.assumptions import assumptions

__all__ = [
    "PRINTED_ORDERS",
    "flexibility_sweep",
    "many_period_model",
    "one_period_model",
    "order_sweep",
    "threshold_sweep",
]

PRINTED_ORDERS = (8.204, 6.718)  #: What Section 4.3 prints for suppliers 2 and 3
_LEAST_SIGMA = 1e-9  # a normal distribution needs some spread
_MOST_TRIALS = 1_000_000_000
_Kind = TypeVar("_Kind", bound="Sweep")


def one_period_model(
    *,
    sigma: float = 4,
    mean: float = 13,
    c2: float = 3,
    c3: float = 2.5,
    q2: float = 0.95,
    q3: float = 0.9,
    holding: float = 5,
    penalty: float = 15,
    inventory: float = 0,
    horizon: int = 1,
) -> Model:
    """Section 4.3, with the stated parameters by default. Demand is normal and not truncated.

    Args:
        sigma: σ, the standard deviation of demand.
        mean: The mean of demand.
        c2: The unit cost of supplier 2.
        c3: The unit cost of supplier 3.
        q2: The reliability of supplier 2.
        q3: The reliability of supplier 3.
        holding: h, for each unit left.
        penalty: p, for each unit owed.
        inventory: y, the stock before ordering.
        horizon: The number of periods. The paper has 1.
    """
    mean = check.number(mean, "mean", low=0)
    sigma = check.number(sigma, "sigma", low=_LEAST_SIGMA)
    _check_costs(c2=c2, c3=c3, holding=holding, penalty=penalty)
    _check_chances(q2=q2, q3=q3)
    check.number(inventory, "inventory")
    demand = _frozen("norm", mean, sigma)
    return Model(
        horizon=horizon,
        suppliers={"S2": Supplier(c2, q2), "S3": Supplier(c3, q3)},
        nodes={"D2": Node(holding, penalty, inventory)},
        states={"1": State(sources={"D2": ["S2", "S3"]}, demand={"D2": demand})},
    )


def many_period_model(
    *,
    switching: bool = True,
    q1: float = 0.95,
    p11: float = 0.8,
    horizon: int = 3,
    max_order: float | None = None,
    switching_cost: float = 0,
    reliability2: float = 0.95,
    reliability3: float = 0.9,
    cost1: float = 2,
    cost2: float = 3,
    cost3: float = 2,
    holding1: float = 2,
    holding2: float = 5,
    penalty1: float = 10,
    penalty2: float = 15,
    inventory1: float = 0,
    inventory2: float = 0,
    p22: float = 0.7,
    trials11: int = 1,
    trials12: int = 3,
    trials21: int = 2,
    trials22: int = 2,
    success: float = 0.5,
) -> Model:
    """Section 5.2 and Table 1. The paper states no switching cost and no order limit.

    Args:
        switching: If false, the network of state 1 stays in both states, at no switching cost.
        q1: The reliability of supplier 1.
        p11: The chance of staying in state 1.
        horizon: T, the number of periods.
        max_order: The largest order, for every supplier. None is no limit.
        switching_cost: h_N, paid on each change of state.
        reliability2: q₂, the reliability of supplier 2.
        reliability3: q₃, that of supplier 3.
        cost1: ρ₁, the unit cost of supplier 1.
        cost2: ρ₂, that of supplier 2.
        cost3: ρ₃, that of supplier 3.
        holding1: h₁, for each unit left at node 1.
        holding2: h₂, at node 2.
        penalty1: p₁, for each unit owed at node 1.
        penalty2: p₂, at node 2.
        inventory1: y₁, the starting stock at node 1.
        inventory2: y₂, at node 2.
        p22: The chance of staying in state 2.
        trials11: Demand is binomial, B(trials, success). These are the trials at node 1 in state 1.
        trials12: Those at node 1 in state 2.
        trials21: Those at node 2 in state 1.
        trials22: Those at node 2 in state 2.
        success: The chance of success in each trial.
    """
    _check_chances(q1=q1, reliability2=reliability2, reliability3=reliability3)
    _check_costs(cost1=cost1, cost2=cost2, cost3=cost3)
    _check_costs(holding1=holding1, holding2=holding2, penalty1=penalty1, penalty2=penalty2)
    check.number(inventory1, "inventory1")
    check.number(inventory2, "inventory2")
    if max_order is not None:
        check.number(max_order, "max_order", low=0)
    p11 = check.number(p11, "p11", low=0, high=1)
    p22 = check.number(p22, "p22", low=0, high=1)
    success = check.number(success, "success", low=0, high=1)

    def binomial(trials: int, name: str) -> Any:
        return _frozen("binom", check.whole(trials, name, 0, _MOST_TRIALS), success)

    network_1 = {"D1": ["S1"], "D2": ["S2", "S3"]}
    network_2 = {"D1": ["S1", "S2"], "D2": ["S3"]}
    state_1 = State(
        sources=network_1,
        demand={"D1": binomial(trials11, "trials11"), "D2": binomial(trials21, "trials21")},
        next={"1": p11, "2": 1 - p11},
    )
    state_2 = State(
        sources=network_2 if switching else network_1,
        demand={"D1": binomial(trials12, "trials12"), "D2": binomial(trials22, "trials22")},
        next={"1": round(1 - p22, 15), "2": p22},  # in floating point, 1 − 0.7 is not 0.3
    )
    return Model(
        horizon=horizon,
        suppliers={
            "S1": Supplier(cost1, q1, max_order),
            "S2": Supplier(cost2, reliability2, max_order),
            "S3": Supplier(cost3, reliability3, max_order),
        },
        nodes={
            "D1": Node(holding1, penalty1, inventory1),
            "D2": Node(holding2, penalty2, inventory2),
        },
        states={"1": state_1, "2": state_2},
        switching_cost=switching_cost if switching else 0,
    )


def _check_costs(**costs: float) -> None:
    """`Model` would refuse these too, but not by the names that the reader typed."""
    for name, cost in costs.items():
        check.number(cost, name, low=0)


def _check_chances(**chances: float) -> None:
    for name, chance in chances.items():
        check.number(chance, name, low=0, high=1)


# The sweeps. The builder, its values and its limits are the reader's, and may be anything. A
# builder may even change a distribution that its last model shares. So each model is solved and
# described before the next is built, and every label is read from those descriptions.


class Sweep(Report):
    """A table of results. Its title names the values that are not the paper's, if any.

    The title is only a label: a sweep equals any table that has its header and its rows.
    """

    held: str = ""  # for Figures 4 to 7: those of σ, q₃ and the stock that do not vary
    as_stated: bool = False  # for Figures 8 to 11: whether the models are known to be the paper's
    limits: Mapping[Hashable, set[float]] = {}  # by `max_order`: the limits that the models have
    converted: bool = False  # whether the builder gave the models other values than those swept

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Report):
            return NotImplemented
        return (self.header, self.rows) == (other.header, other.rows)

    __hash__ = Report.__hash__


class OrderSweep(Sweep):
    """A table of orders, with a column for each supplier."""

    never_used: Sequence[str] = ()  # the columns of suppliers that get no order at any stock

    def __getitem__(self, name: str) -> list[Any]:
        """Two suppliers with names of their own also answer to the paper's, in their order."""
        papers = ["order_S2", "order_S3"]
        if name in papers and len(self.header) == 3 and set(papers).isdisjoint(self.header):
            name = self.header[1 + papers.index(name)]
        return super().__getitem__(name)


class ThresholdSweep(Sweep):
    """A table of thresholds. Beside it, `conditions` says where the printed formulas apply.

    That has each formula's fractile, which is the argument of F⁻¹ and must lie between 0 and 1,
    whether Assumption 4.2 holds, and whether there is one period. `formulas` names each
    supplier's formula: (4.4) is for the dearer, which the paper calls k₁.
    """

    conditions: Report
    formulas: tuple[str, str]


def threshold_sweep(build: Callable[..., Model], name: str, values: Iterable[float]) -> Report:
    """Figures 4 and 6: true and printed thresholds of `build(name=value)`, for each value.

    With several periods the thresholds are those of the first. The printed formulas are for one
    period, so their columns are then blank.

    Args:
        build: Makes a model of one node with two suppliers and no lead time, as
            `one_period_model` does.
        name: The argument of `build` to vary, such as "q3".
        values: The values to give it.
    """
    results, costs, described = [], [], []
    for value in values:
        model = build(**{name: value})
        costs.append(_costs_at_the_node(model))
        problem = OnePeriod(model)
        one_period = model.horizon == 1
        if one_period:
            true, printed = problem.thresholds(), problem.printed_thresholds()
            fractiles = problem.printed_fractiles()
        else:
            [true] = solve(model).thresholds().values()
            printed = fractiles = {}
        holds = assumptions(model).holds("4.2")
        results.append((value, true, printed, fractiles, holds, one_period))
        described.append(changes.describe(model, changes.SECTION_4_3))

    suppliers = _suppliers_of(costs)
    if len(suppliers) != 2:
        raise InputError(f"build: must give the node two suppliers, not {len(suppliers)}")
    rows, conditions = [], []
    for value, true, printed, fractiles, holds, one_period in results:
        rows.append((value, *map(true.get, suppliers), *map(printed.get, suppliers)))
        conditions.append((*map(fractiles.get, suppliers), holds, one_period))

    header = [f"{column}_{k}" for column in ("threshold", "printed") for k in suppliers]
    sweep = _against_section_4_3(ThresholdSweep, (name, *header), rows, described, ["stock"])
    sweep.formulas = _formulas(costs, *suppliers)
    header = [f"fractile_{k}" for k in suppliers]
    sweep.conditions = Report((*header, "assumption_4_2", "one_period"), conditions)
    return sweep


def order_sweep(build: Callable[..., Model], name: str, values: Iterable[float]) -> Report:
    """Figures 5 and 7: the optimal orders of `build(name=value)`, for each value.

    With several periods the orders are those of the first.

    Args:
        build: Makes a model of one node, as `one_period_model` does.
        name: The argument of `build` to vary, such as "q3".
        values: The values to give it.
    """
    results, costs, described = [], [], []
    used: set[str] = set()  # the suppliers that get an order at some stock, or may do
    for value in values:
        model = build(**{name: value})
        costs.append(_costs_at_the_node(model))
        if model.horizon == 1:
            problem = OnePeriod(model)
            orders = problem.orders()
            used |= {k for k in orders if orders[k] > 0}
            if orders.keys() - used:
                used |= orders.keys() - _never_used(problem)
        else:
            [orders] = solve(model).orders().values()
            used |= orders.keys()  # finding their thresholds could take long
        results.append((value, orders))
        described.append(changes.describe(model, changes.SECTION_4_3))

    suppliers = _suppliers_of(costs)
    rows = [(value, *(orders.get(k, 0.0) for k in suppliers)) for value, orders in results]
    header = name, *(f"order_{k}" for k in suppliers)
    sweep = _against_section_4_3(OrderSweep, header, rows, described)
    sweep.never_used = [f"order_{k}" for k in suppliers if rows and k not in used]
    return sweep


def flexibility_sweep(
    build: Callable[..., Model],
    name: str,
    values: Iterable[float],
    limits: Iterable[float | None] = (None,),
) -> Report:
    """Figures 8 to 11: switching against the fixed network, by order limit, value and state.

    The saving is (fixed − switching) / fixed, in per cent. It is blank if only the fixed network
    costs nothing.

    Args:
        build: Makes the model, as `many_period_model` does. It is also given `max_order` and
            `switching`.
        name: The argument of `build` to vary, such as "q1".
        values: The values to give it.
        limits: The order limits to try. None is no limit.
    """
    values = list(values)  # they are gone through once for each limit
    rows, swept = [], []
    described: dict[bool, list[changes.Values]] = {True: [], False: []}
    found: dict[Hashable, set[float]] = {}
    for limit in limits:
        for value in values:
            costs = {}
            for switches in True, False:
                model = build(**{name: value}, max_order=limit, switching=switches)
                solution = solve(model)
                costs[switches] = {state: solution.cost(state) for state in model.states}
                described[switches].append(changes.describe(model, changes.SECTION_5_2))
                found.setdefault(changes.as_key(limit), set()).update(changes.order_limits(model))
            swept.append(value)
            for state, switching in costs[True].items():
                fixed = costs[False][check.known(state, costs[False], "state", "build")]
                rows.append((limit, value, state, switching, fixed, _saving(switching, fixed)))

    symbol = {"q1": "q₁", "p11": "p₁₁"}.get(name, "")  # the paper varies these two
    converted = any(changes.contradict(firm, symbol, swept) for firm in described.values())
    title = _against_section_5_2(described, "" if converted else symbol, found)
    sweep = Sweep(("max_order", name, "state", "switching", "fixed", "saving_percent"), rows, title)
    sweep.as_stated, sweep.limits, sweep.converted = not title, found, converted
    return sweep


def _saving(switching: float, fixed: float) -> float | None:
    if fixed == 0:  # as with no demand, or no penalty
        return 0.0 if switching == 0 else None
    return 100 * (1 - switching / fixed)


def _costs_at_the_node(model: Model) -> dict[str, float]:
    """Each supplier's unit cost, in a model that has one node and one state."""
    if len(model.nodes) > 1 or len(model.states) > 1:
        raise InputError("build: must make a model with one node and one state")
    [site] = sites(model).values()
    return {link.supplier: link.cost for link in site.all_links}


def _suppliers_of(costs: list[dict[str, float]]) -> list[str]:
    """The suppliers that have a column. The paper's two keep its order, however they are listed."""
    names = dict.fromkeys(name for by_supplier in costs for name in by_supplier)
    return ["S2", "S3"] if not costs or names.keys() == {"S2", "S3"} else list(names)


def _formulas(costs: list[dict[str, float]], first: str, second: str) -> tuple[str, str]:
    """The numbers of two suppliers' printed formulas."""
    gaps = [cost.get(first, 0) - cost.get(second, 0) for cost in costs]
    if all(gap >= 0 for gap in gaps):
        return "(4.4)", "(4.5)"
    if all(gap <= 0 for gap in gaps):
        return "(4.5)", "(4.4)"
    return "(4.4) or (4.5)", "(4.4) or (4.5)"


def _never_used(problem: OnePeriod) -> set[str]:
    """The suppliers known to have no threshold. This is for a legend, so it must not fail."""
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            return {k for k, level in problem.thresholds().items() if level is None}
    except InputError:  # a threshold lies too deep to find
        return set()


def _against_section_4_3(
    kind: type[_Kind],
    header: Sequence[str],
    rows: Sequence[Sequence[Any]],
    described: list[changes.Values],
    ignoring: Sequence[str] = (),
) -> _Kind:
    """A sweep with its labels. The paper itself varies q₃ and σ, and gives no ranges."""
    symbol = {"q3": "q₃", "sigma": "σ"}.get(header[0], "")
    converted = changes.contradict(described, symbol, [row[0] for row in rows])
    left_out = ignoring if converted else [symbol, *ignoring]
    stated = changes.describe(one_period_model(), changes.SECTION_4_3)
    sweep = kind(header, rows, changes.title([(described, stated)], left_out))
    captions = ["q₃" if symbol == "σ" else "σ", "stock"]
    sweep.held = changes.held(described, [each for each in captions if each not in left_out])
    sweep.converted = converted
    return sweep


def _against_section_5_2(
    described: dict[bool, list[changes.Values]], plotted: str, limits: dict[Hashable, set[float]]
) -> str:
    """A title, which leaves out what the axis and the panels' own titles say."""
    left_out = [plotted]
    if plotted == "q₁" and not all(0.9 <= each.get("q₁", 0) <= 0.99 for each in described[True]):
        left_out = []  # that is the paper's range; for p₁₁ it gives none
    if all(len(in_a_panel) == 1 for in_a_panel in limits.values()):
        left_out += [f"max order of S{k}" for k in (1, 2, 3)]
    firms = [
        (models, changes.describe(many_period_model(switching=switches), changes.SECTION_5_2))
        for switches, models in described.items()
    ]
    return changes.title(firms, left_out)


@lru_cache
def _frozen(name: str, *parameters: float) -> Any:
    """SciPy is slow to freeze a distribution: keeping them saves a quarter of a slider's solve."""
    return getattr(scipy.stats, name)(*parameters)
