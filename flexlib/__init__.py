"""The inventory model of Sato and Takezawa (2018), and exact solvers for it."""

from ._assumptions import Assumptions, assumptions
from ._checks import InputError, InputWarning
from ._comparison import Comparison, compare
from ._convex_order import in_convex_order
from ._demand import Table
from ._model import Model, Node, State, Supplier
from ._one_period import OnePeriod
from ._report import Report
from ._scenario import load
from ._simulation import Simulation, simulate
from ._solution import Curve, Solution, solve

__all__ = [
    "Assumptions",
    "Comparison",
    "Curve",
    "InputError",
    "InputWarning",
    "Model",
    "Node",
    "OnePeriod",
    "Report",
    "Simulation",
    "Solution",
    "State",
    "Supplier",
    "Table",
    "assumptions",
    "compare",
    "in_convex_order",
    "load",
    "simulate",
    "solve",
]
