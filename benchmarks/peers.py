"""The peers' side of the benchmark. It runs in their environment: peers.py TASK [NUMBER ...]."""

import functools
import itertools
import json
import sys
import warnings
from importlib.metadata import version

import numpy as np
from scipy import sparse, stats
from timing import best_time

P = np.array([[0.8, 0.2], [0.3, 0.7]])
(C1, Q1), (C2, Q2), HOLDING, PENALTY = (3, 0.95), (2.5, 0.9), 5, 15


def one_node(trials, low, high, largest, prune):
    """Every (stock, order, order) of one node in one state: its stock, cost and next stock.

    With `prune`, orders that could lift the stock above the grid are left out.
    """
    y, s1, s2 = np.mgrid[low : high + 1, : largest + 1, : largest + 1].reshape(3, -1)
    if prune:
        y, s1, s2 = (values[y + s1 + s2 <= high] for values in (y, s1, s2))
    cost, rows = C1 * s1 + C2 * s2, np.arange(len(y))
    moves = sparse.csr_array((len(y), high - low + 1))
    for up1, up2, demand in itertools.product((0, 1), (0, 1), range(trials + 1)):
        chance = (
            stats.binom.pmf(demand, trials, 0.5) * (Q1 if up1 else 1 - Q1) * (Q2 if up2 else 1 - Q2)
        )
        left = y + up1 * s1 + up2 * s2 - demand
        cost = cost + chance * np.maximum(HOLDING * left, -PENALTY * left)
        entries = np.full(len(y), chance), (rows, left.clip(low, high) - low)
        moves += sparse.csr_array(entries, moves.shape)
    return y - low, cost, moves


def quantecon(horizon, calm, rush, low, high, largest, prune, nodes):
    """Backward induction in sparse state-action form, on the joint stock of all the nodes."""
    from quantecon.markov import DiscreteDP, backward_induction

    size, blocks = high - low + 1, []
    for i, trials in enumerate((calm, rush)):
        stock, cost, moves = one_node(trials, low, high, largest, prune)
        index = functools.reduce(lambda a, b: np.add.outer(a * size, b).ravel(), [stock] * nodes)
        costs = functools.reduce(lambda a, b: np.add.outer(a, b).ravel(), [cost] * nodes)
        joint = functools.reduce(lambda a, b: sparse.kron(a, b, "csr"), [moves] * nodes)
        order = np.argsort(index, kind="stable")
        joint = joint[order]
        row = sparse.hstack([P[i, 0] * joint, P[i, 1] * joint], "csr")
        blocks.append((i * size**nodes + index[order], costs[order], row))
    states, costs = (np.concatenate([block[k] for block in blocks]) for k in (0, 1))
    moves = sparse.csr_matrix(sparse.vstack([block[2] for block in blocks], "csr"))
    moves.indices, moves.indptr = moves.indices.astype(np.int32), moves.indptr.astype(np.int32)
    del blocks, joint, row
    actions = np.arange(len(states)) - np.searchsorted(states, states)
    problem = DiscreteDP(-costs, moves, 1, states, actions)
    seconds, (values, _) = best_time(lambda: backward_induction(problem, horizon))
    start = np.ravel_multi_index([-low] * nodes, [size] * nodes)
    return {
        "seconds": seconds,
        "costs": (-values[0].reshape(2, -1)[:, start]).tolist(),
        "pairs": len(states),
        "megabytes": 12 * moves.nnz / 1e6,
    }


def stockpyl(spread):
    from stockpyl.finite_horizon import finite_horizon_dp

    seconds, result = best_time(
        lambda: finite_horizon_dp(12, 1, 20, 0, 0, 2, 0, 100, 20, d_spread=spread)
    )
    return {"seconds": seconds, "cost": result[2]}


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # about infinite horizons and grids that are widened
    task, *numbers = sys.argv[1:]
    result = {"quantecon": quantecon, "stockpyl": stockpyl}[task](*map(int, numbers))
    print(json.dumps(result | {"version": version(task)}))
