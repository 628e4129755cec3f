"""The inventory model of Sato and Takezawa (2018), and exact solvers for it."""

from ._assumptions import Assumptions, assumptions
from ._checks import InputError
from ._demand import Table
from ._model import Model, Node, State, Supplier
from ._one_period import OnePeriod
from ._report import Report
from ._solution import Curve, Solution, solve

__all__ = [
    "Assumptions",
    "Curve",
    "InputError",
    "Model",
    "Node",
    "OnePeriod",
    "Report",
    "Solution",
    "State",
    "Supplier",
    "Table",
    "assumptions",
    "solve",
]
