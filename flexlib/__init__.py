"""The inventory model of Sato and Takezawa (2018), and exact solvers for it.

The paper: https://doi.org/10.15807/jorsj.61.217
"""

from ._base.checks import InputError, InputWarning
from ._base.report import Report
from ._files.scenario import load
from ._model.demand import Table
from ._model.model import Model
from ._model.parts import Node, State, Supplier
from ._solvers.curve import Curve
from ._solvers.one_period import OnePeriod
from ._solvers.solution import Solution
from ._solvers.solve import solve
from ._studies.assumptions import Assumptions, assumptions
from ._studies.comparison import Comparison, compare
from ._studies.convex_order import in_convex_order
from ._studies.simulation import simulate
from ._studies.simulation_result import Simulation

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
