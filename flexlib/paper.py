"""The paper's two examples as models, and the numbers behind Figures 4 to 11.

Suppliers are named S1 to S3, demand nodes D1 and D2, and states "1" and "2".
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any

import scipy

from ._base import checks as check
from ._base.checks import InputError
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
) -> Model:
    """Section 5.2 and Table 1. The paper states no switching cost and no order limit.

    Args:
        switching: If false, the network of state 1 stays in both states, at no switching cost.
        q1: The reliability of supplier 1.
        p11: The chance of staying in state 1.
        horizon: T, the number of periods.
        max_order: The largest order, for every supplier. None is no limit.
        switching_cost: h_N, paid on each change of state.
    """
    p11 = check.number(p11, "p11", low=0, high=1)
    network_1 = {"D1": ["S1"], "D2": ["S2", "S3"]}
    network_2 = {"D1": ["S1", "S2"], "D2": ["S3"]}
    state_1 = State(
        sources=network_1,
        demand={"D1": _frozen("binom", 1, 0.5), "D2": _frozen("binom", 2, 0.5)},
        next={"1": p11, "2": 1 - p11},
    )
    state_2 = State(
        sources=network_2 if switching else network_1,
        demand={"D1": _frozen("binom", 3, 0.5), "D2": _frozen("binom", 2, 0.5)},
        next={"1": 0.3, "2": 0.7},
    )
    return Model(
        horizon=horizon,
        suppliers={
            "S1": Supplier(cost=2, reliability=q1, max_order=max_order),
            "S2": Supplier(cost=3, reliability=0.95, max_order=max_order),
            "S3": Supplier(cost=2, reliability=0.9, max_order=max_order),
        },
        nodes={"D1": Node(holding=2, penalty=10), "D2": Node(holding=5, penalty=15)},
        states={"1": state_1, "2": state_2},
        switching_cost=switching_cost if switching else 0,
    )


class Sweep(Report):
    """A table of results. Its title names the values that are not the paper's, if any.

    For Figures 4 to 7, `held` gives those of σ, q₃ and the stock that do not vary. For
    Figures 8 to 11, `unmet` has each `max_order` asked for that does not describe the models built.
    """

    held: str = ""
    unmet: frozenset[float | None] = frozenset()


class OrderSweep(Sweep):
    """A table of orders, with a column for each supplier."""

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
        build: Makes a model of one node with two suppliers, as `one_period_model` does.
        name: The argument of `build` to vary, such as "q3".
        values: The values to give it.
    """
    values = list(values)
    models = [build(**{name: value}) for value in values]
    suppliers = _suppliers_of(models)
    if len(suppliers) != 2:
        raise InputError(f"build: must give the node two suppliers, not {len(suppliers)}")
    rows, conditions = [], []
    for value, model in zip(values, models, strict=True):
        problem = OnePeriod(model)
        one_period = model.horizon == 1
        if one_period:
            true, printed = problem.thresholds(), problem.printed_thresholds()
            fractiles = problem.printed_fractiles()
        else:
            [true] = solve(model).thresholds().values()
            printed = fractiles = {}
        rows.append((value, *map(true.get, suppliers), *map(printed.get, suppliers)))
        holds = assumptions(model).holds("4.2")
        conditions.append((*map(fractiles.get, suppliers), holds, one_period))

    header = [f"{column}_{k}" for column in ("threshold", "printed") for k in suppliers]
    title, held = _against_section_4_3(models, name, ignoring=["stock"])
    sweep = ThresholdSweep((name, *header), rows, title)
    sweep.held = held
    sweep.formulas = _formulas(models, *suppliers)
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
    values = list(values)
    models = [build(**{name: value}) for value in values]
    suppliers = _suppliers_of(models)
    rows = []
    for value, model in zip(values, models, strict=True):
        if model.horizon == 1:
            orders = OnePeriod(model).orders()
        else:
            [orders] = solve(model).orders().values()
        rows.append((value, *(orders.get(k, 0.0) for k in suppliers)))

    title, held = _against_section_4_3(models, name)
    sweep = OrderSweep((name, *(f"order_{k}" for k in suppliers)), rows, title)
    sweep.held = held
    return sweep


def flexibility_sweep(
    build: Callable[..., Model],
    name: str,
    values: Iterable[float],
    limits: Iterable[float | None] = (None,),
) -> Report:
    """Figures 8 to 11: switching against the fixed network, by order limit, value and state.

    The saving is (fixed − switching) / fixed, in per cent.

    Args:
        build: Makes the model, as `many_period_model` does. It is also given `max_order` and
            `switching`.
        name: The argument of `build` to vary, such as "q1".
        values: The values to give it.
        limits: The order limits to try. None is no limit.
    """
    values = list(values)  # they are gone through once for each limit
    rows, pairs, unmet = [], [], set()
    for limit in limits:
        models = {}
        for switches in True, False:
            firm: dict[str, Any] = {"max_order": limit, "switching": switches}
            models[switches] = [build(**{name: value}, **firm) for value in values]
            pairs.append((models[switches], many_period_model(**firm)))
            if not all(_has_limit(model, limit) for model in models[switches]):
                unmet.add(limit)
        for value, moving, staying in zip(values, models[True], models[False], strict=True):
            flexible, rigid = solve(moving), solve(staying)
            for state in moving.states:
                switching = flexible.cost(state)
                fixed = rigid.cost(state)
                saving = 100 * (1 - switching / fixed)
                rows.append((limit, value, state, switching, fixed, saving))

    title = changes.title(pairs, changes.SECTION_5_2, _plotted_in_section_5_2(name, values))
    sweep = Sweep(("max_order", name, "state", "switching", "fixed", "saving_percent"), rows, title)
    sweep.unmet = frozenset(unmet)
    return sweep


def _has_limit(model: Model, limit: float | None) -> bool:
    """Whether no order may exceed the limit, or for None, whether every order is free."""
    limits = [link.limit for site in sites(model).values() for link in site.all_links]
    return all(math.isinf(found) if limit is None else found <= limit for found in limits)


def _suppliers_of(models: list[Model]) -> list[str]:
    """The suppliers that have a column. The paper's two keep its order, however they are listed."""
    names: dict[str, None] = {}
    for model in models:
        if len(model.nodes) > 1 or len(model.states) > 1:
            raise InputError("build: must make a model with one node and one state")
        [state] = model.states.values()
        [sources] = state.sources.values()
        names |= dict.fromkeys(sources)
    return ["S2", "S3"] if not models or names.keys() == {"S2", "S3"} else list(names)


def _formulas(models: list[Model], first: str, second: str) -> tuple[str, str]:
    """The numbers of two suppliers' printed formulas."""
    gaps = []  # by how much the first is the dearer
    for model in models:
        [site] = sites(model).values()
        costs = {link.supplier: link.cost for link in site.all_links}
        gaps.append(costs.get(first, 0) - costs.get(second, 0))
    if all(gap >= 0 for gap in gaps):
        return "(4.4)", "(4.5)"
    if all(gap <= 0 for gap in gaps):
        return "(4.5)", "(4.4)"
    return "(4.4) or (4.5)", "(4.4) or (4.5)"


def _against_section_4_3(
    models: list[Model], name: str, ignoring: Sequence[str] = ()
) -> tuple[str, str]:
    """A sweep's `title` and `held`. The paper itself varies q₃ and σ, and gives no ranges."""
    plotted = {"q3": ["q₃"], "sigma": ["σ"]}.get(name, [])
    left_out = [*plotted, *ignoring]
    title = changes.title([(models, one_period_model())], changes.SECTION_4_3, left_out)
    captions = ["q₃" if name == "sigma" else "σ", "stock"]
    wanted = [symbol for symbol in captions if symbol not in left_out]
    return title, changes.held(models, changes.SECTION_4_3, wanted)


def _plotted_in_section_5_2(name: str, values: list[float]) -> list[str]:
    """The symbol that a sweep varies, if the paper does so too. It gives a range only for q₁."""
    if name == "q1" and all(0.9 <= round(value, 10) <= 0.99 for value in values):
        return ["q₁"]
    return ["p₁₁"] if name == "p11" else []


@lru_cache
def _frozen(name: str, *parameters: float) -> Any:
    """SciPy is slow to freeze a distribution: keeping them saves a quarter of a slider's solve."""
    return getattr(scipy.stats, name)(*parameters)
