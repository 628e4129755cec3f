"""SciPy writes an end that is not cut as `inf`. No other parameter may be infinite."""

import math
from statistics import NormalDist

import pytest

import flexlib

NORMAL = NormalDist(10, 5)


def best_order(tmp_path, name, parameters):
    """With c = 1, h = 1 and p = 7, the newsvendor orders the upper quartile of demand."""
    path = tmp_path / "scenario.toml"
    path.write_text(
        "horizon = 1\nsuppliers.mill = { cost = 1, reliability = 1 }\n"
        "nodes.shop = { holding = 1, penalty = 7 }\n[states.only]\nsources.shop = ['mill']\n"
        f"demand.shop = {{ distribution = '{name}', {parameters} }}\n"
    )
    return flexlib.solve(flexlib.load(path)).orders()["shop"]["mill"]


@pytest.mark.parametrize(
    ("name", "parameters", "quartile"),
    [
        (
            "truncnorm",
            "loc = 10, scale = 5, a = -2, b = inf",
            NORMAL.inv_cdf(1 - (1 - NORMAL.cdf(0)) / 4),
        ),
        (
            "truncnorm",
            "loc = 10, scale = 5, a = -inf, b = 1",
            NORMAL.inv_cdf(0.75 * NORMAL.cdf(15)),
        ),
        ("truncexpon", "scale = 10, b = inf", 10 * math.log(4)),
        ("truncpareto", "scale = 10, b = 4, c = inf", 10 * 4**0.25),
        ("truncweibull_min", "scale = 10, c = 2, a = 0, b = inf", 10 * math.log(4) ** 0.5),
        ("t", "loc = 10, scale = 5, df = inf", NORMAL.inv_cdf(0.75)),
    ],
)
def test_an_end_that_is_not_cut(tmp_path, name, parameters, quartile):
    assert best_order(tmp_path, name, parameters) == pytest.approx(quartile, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "parameters", "key"),
    [
        ("truncnorm", "a = inf, b = inf", "a"),
        ("truncnorm", "a = 0, b = -inf", "b"),
        ("truncnorm", "a = 0, b = nan", "b"),
        ("truncnorm", "a = 0, b = inf, scale = inf", "scale"),
        ("beta", "a = 1, b = inf", "b"),
    ],
)
def test_any_other_parameter_must_be_finite(tmp_path, name, parameters, key):
    with pytest.raises(flexlib.InputError, match=rf"demand\.shop\.{key}: "):
        best_order(tmp_path, name, parameters)
