"""The expected switching cost of (5.1). Orders do not move the state, so it stands apart."""

import numpy as np

from .._base.arrays import Array
from .._model.model import Model, transitions


def switching_costs(model: Model) -> Array:
    """Shape (periods + 1, states): row t is the cost still to come with t periods left."""
    costs = np.zeros((model.horizon + 1, len(model.states)))
    if model.switching_cost:
        for t, P in enumerate(transitions(model), 1):
            chance_of_change = 1 - P.diagonal()
            costs[t] = model.switching_cost * chance_of_change + model.discount * P @ costs[t - 1]
    return costs
