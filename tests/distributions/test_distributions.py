"""Every way that SciPy has of making a distribution: the right number, or the remedy.

Each case comes with its cdf or its probabilities, written out by hand. The expected cost is summed
from those alone, and both the solver and the simulation must meet it.
"""

import math
from functools import cache

import numpy as np
import pytest
import scipy
from helpers import one_node
from packaging.version import Version
from pytest import approx
from scipy import stats
from scipy.special import expit, gammainc, gammaln, i0e, i1e, ndtr
from scipy.stats import sampling

from flexlib import InputError, OnePeriod, in_convex_order, simulate, solve
from flexlib._model.demand import as_demand

COST, RELIABILITY, HOLDING, PENALTY = 1, 0.9, 5, 15


def since(version, *values, id):
    """A case that needs a feature of SciPy's from this version on."""
    too_old = Version(scipy.__version__) < Version(version)
    skip = pytest.mark.skipif(too_old, reason=f"needs SciPy {version}")
    return pytest.param(*values, marks=skip, id=id)


def cases(table):
    return [since(version, *values, id=name) for name, (version, *values) in table.items()]


ANY, NEW, CUSTOM, LATEST = "1", "1.15", "1.16", "1.17"


class DensityOnly(stats.rv_continuous):
    def _pdf(self, x):
        return x / 200


class EndlessDensityOnly(stats.rv_continuous):
    def _pdf(self, x):
        return np.exp(-x / 5) / 5


class CdfOnly(stats.rv_continuous):
    def _cdf(self, x, width):
        return 1 - np.exp(-((x / width) ** 2))


class Geometric(stats.rv_discrete):
    def _pmf(self, k, p):
        return p * (1 - p) ** k


class GeometricCdfOnly(stats.rv_discrete):
    def _cdf(self, k):
        return 1 - 0.8 ** (k + 1)  # not flat between whole numbers


class TwoPeaks(stats.rv_discrete):
    def _pmf(self, k):
        return 0.7 * poisson(k, 3) + 0.3 * poisson(k, 300)


class RareLull(stats.rv_discrete):
    def _pmf(self, k):
        return 0.002 * poisson(k, 3) + 0.998 * poisson(k, 3000)


class Ramp:
    __make_distribution_version__ = "1.16.0"
    parameters = {"width": (0, np.inf)}  # noqa: RUF012
    support = (0, "width")

    def pdf(self, x, width):
        return 2 * x / width**2


@cache
def made(family):
    return stats.make_distribution(family)


def normal(mu, sigma):
    return stats.Normal(mu=mu, sigma=sigma)


def uniform(a, b):
    return stats.Uniform(a=a, b=b)


def gamma(a):
    return made(stats.gamma)(a=a)


def flat(x, a, b):
    return np.clip((x - a) / (b - a), 0, 1)


def bell(x, mu, sigma):
    return ndtr((x - mu) / sigma)


def cut(cdf, a, b):
    return lambda x: (cdf(x) - cdf(a)) / (cdf(b) - cdf(a))


def poisson(k, mean):
    return np.exp(k * math.log(mean) - mean - gammaln(k + 1))


def binomial(k, n, p):
    return np.array([math.comb(n, j) * p**j * (1 - p) ** (n - j) for j in k])


def histogram():
    return stats.rv_histogram(([1, 3], [10, 20, 30]), density=False)


def listed():
    return stats.rv_discrete(values=([0.5, 2, 7], [0.2, 0.5, 0.3]))


# fmt: off
# The first SciPy that has it, how to make it, its cdf, and a range that holds it.
CONTINUOUS = {
    "frozen": (ANY, lambda: stats.gamma(3, scale=4), lambda x: gammainc(3, x / 4), (0, 150)),
    "frozen normal": (ANY, lambda: stats.norm(13, 4), lambda x: bell(x, 13, 4), (-20, 50)),
    "unfrozen": (ANY, lambda: stats.expon, lambda x: 1 - np.exp(-x), (0, 30)),
    "unfrozen normal": (ANY, lambda: stats.norm, ndtr, (-8, 8)),
    "histogram": (ANY, histogram, lambda x: np.interp(x, [10, 20, 30], [0, 0.25, 1]), (10, 30)),
    "frozen histogram": (
        ANY, lambda: histogram()(loc=1, scale=2),
        lambda x: np.interp(x, [21, 41, 61], [0, 0.25, 1]), (21, 61)),
    "circular": (
        ANY, lambda: stats.wrapcauchy(0.5, loc=10),
        lambda x: np.arctan2(3 * np.sin(x / 2 - 5), np.cos(x / 2 - 5)) / np.pi,
        (10, 10 + 2 * np.pi - 1e-12)),
    "cut at one end": (
        ANY, lambda: stats.truncnorm(-1, np.inf, loc=4, scale=4),
        cut(lambda x: bell(x, 4, 4), 0, np.inf), (0, 40)),
    "t that is normal": (ANY, lambda: stats.t(np.inf, 13, 4), lambda x: bell(x, 13, 4), (-20, 50)),
    "only _pdf": (ANY, lambda: DensityOnly(a=0, b=20), lambda x: x**2 / 400, (0, 20)),
    "only _cdf": (ANY, lambda: CdfOnly(a=0)(10), lambda x: 1 - np.exp(-x * x / 100), (0, 60)),
    "Normal": (NEW, lambda: normal(13, 4), lambda x: bell(x, 13, 4), (-20, 50)),
    "standard Normal": (NEW, lambda: stats.Normal(), ndtr, (-8, 8)),
    "Uniform": (NEW, lambda: uniform(10, 20), lambda x: flat(x, 10, 20), (10, 20)),
    "Logistic": (LATEST, lambda: stats.Logistic(), expit, (-30, 30)),
    "made": (NEW, lambda: gamma(3), lambda x: gammainc(3, x), (0, 40)),
    "made of a class": (CUSTOM, lambda: made(Ramp())(width=20), lambda x: x**2 / 400, (0, 20)),
    "shifted": (NEW, lambda: normal(0, 4) + 13, lambda x: bell(x, 13, 4), (-20, 50)),
    "scaled": (NEW, lambda: gamma(3) / 0.25, lambda x: gammainc(3, x / 4), (0, 150)),
    "scaled, mean 0": (NEW, lambda: 2 * stats.Normal(), lambda x: ndtr(x / 2), (-16, 16)),
    "reflected": (NEW, lambda: 40 - 4 * gamma(3), lambda x: 1 - gammainc(3, 10 - x / 4), (-99, 40)),
    "squared": (NEW, lambda: uniform(-1, 3) ** 2, lambda x: (x**0.5 + (x**0.5).clip(0, 1)) / 4,
        (0, 9)),
    "cubed": (NEW, lambda: uniform(1, 3) ** 3, lambda x: flat(np.cbrt(x), 1, 3), (1, 27)),
    "as exponent": (NEW, lambda: 2 ** uniform(1, 4), lambda x: flat(np.log2(x), 1, 4), (2, 16)),
    "reciprocal": (NEW, lambda: 30 / uniform(1, 5), lambda x: 1 - flat(30 / x, 1, 5), (6, 30)),
    "exp": (NEW, lambda: stats.exp(normal(2, 0.5)), lambda x: bell(np.log(x), 2, 0.5), (0.1, 300)),
    "log": (NEW, lambda: stats.log(gamma(30)), lambda x: gammainc(30, np.exp(x)), (1, 5)),
    "abs": (NEW, lambda: stats.abs(normal(2, 4)), lambda x: bell(x, 2, 4) - bell(-x, 2, 4),
        (0, 35)),
    "abs with a corner": (
        NEW, lambda: abs(uniform(-5, 10)), lambda x: (x + np.minimum(x, 5)) / 15, (0, 10)),
    "truncated": (
        NEW, lambda: stats.truncate(normal(4, 4), lb=0),
        cut(lambda x: bell(x, 4, 4), 0, np.inf), (0, 40)),
    "truncated far off": (
        NEW, lambda: stats.truncate(normal(1000, 5), lb=0),
        lambda x: bell(x, 1000, 5), (960, 1040)),
    "truncated twice": (
        NEW, lambda: stats.truncate(4 * gamma(3), 5, 20),
        cut(lambda x: gammainc(3, x / 4), 5, 20), (5, 20)),
    "least of five": (
        NEW, lambda: stats.order_statistic(uniform(0, 30), r=1, n=5),
        lambda x: 1 - (1 - x / 30) ** 5, (0, 30)),
    "larger of two, far off": (
        NEW, lambda: stats.order_statistic(normal(1000, 5), r=2, n=2),
        lambda x: bell(x, 1000, 5) ** 2, (960, 1040)),
    "Mixture": (
        NEW, lambda: stats.Mixture([normal(10, 2), normal(30, 3)], weights=[0.7, 0.3]),
        lambda x: 0.7 * bell(x, 10, 2) + 0.3 * bell(x, 30, 3), (-10, 55)),
    "Mixture with a gap": (
        NEW, lambda: stats.Mixture([uniform(0, 10), 2 * uniform(10, 15)]),
        lambda x: (flat(x, 0, 10) + flat(x, 20, 30)) / 2, (0, 30)),
}

K, WIDE = np.arange(150), np.arange(30_000)
# The first SciPy that has it, how to make it, its values and their probabilities.
DISCRETE = {
    "frozen": (ANY, lambda: stats.poisson(6), K, poisson(K, 6)),
    "shifted": (ANY, lambda: stats.poisson(mu=6, loc=2), K + 2, poisson(K, 6)),
    "shifted by a fraction": (ANY, lambda: stats.poisson(1, 0.9), K + 0.9, poisson(K, 1)),
    "shifted by name": (
        ANY, lambda: stats.binom(n=2, p=0.8, loc=-0.7), K[:3] - 0.7, binomial(K[:3], 2, 0.8)),
    "endless both ways": (
        ANY, lambda: stats.dlaplace(1, loc=5.5), K - 69.5, math.tanh(0.5) * np.exp(-abs(K - 75))),
    "a list as parameter": (NEW, lambda: stats.poisson_binom([0.5, 0.2]), K[:3], [0.4, 0.5, 0.1]),
    "values": (ANY, listed, [0.5, 2, 7], [0.2, 0.5, 0.3]),
    "frozen values": (ANY, lambda: listed()(loc=1), [1.5, 3, 8], [0.2, 0.5, 0.3]),
    "only _pmf": (ANY, lambda: Geometric()(0.2), K, 0.2 * 0.8**K),
    "only _pmf, wide": (ANY, lambda: Geometric()(0.001), WIDE, 0.001 * 0.999**WIDE),
    "only _pmf, two peaks": (
        ANY, TwoPeaks, WIDE, 0.7 * poisson(WIDE, 3) + 0.3 * poisson(WIDE, 300)),
    "only _pmf, a rare lull": (
        ANY, RareLull, WIDE, 0.002 * poisson(WIDE, 3) + 0.998 * poisson(WIDE, 3000)),
    "only _cdf": (ANY, GeometricCdfOnly, K, 0.2 * 0.8**K),
    "Binomial": (CUSTOM, lambda: stats.Binomial(n=9, p=0.3), K[:10], binomial(K[:10], 9, 0.3)),
    "made": (CUSTOM, lambda: made(stats.poisson)(mu=6), K, poisson(K, 6)),
    "made, far off": (CUSTOM, lambda: made(stats.poisson)(mu=3000), WIDE, poisson(WIDE, 3000)),
}
# fmt: on


def expected_cost(order, values, chances):
    """One period from no stock. The order is paid for whether or not it arrives."""

    def loss(stock):
        left = stock - values
        return chances @ np.maximum(HOLDING * left, -PENALTY * left)

    return COST * order + RELIABILITY * loss(order) + (1 - RELIABILITY) * loss(0)


def draws(demand, paths, lowest=0):
    """With no supplier, one period's cost is the demand that was drawn, less the stock."""
    model = one_node(demand, penalty=1, inventory=lowest)
    return lowest + simulate(model, lambda *_: {}, paths=paths, seed=7).costs


def check_against(demand, values, chances, precision):
    """The newsvendor's order and cost; then the simulation of one period, and of three."""
    values, chances = np.asarray(values), np.asarray(chances)
    fractile = (PENALTY - COST / RELIABILITY) / (HOLDING + PENALTY)
    order = values[np.searchsorted(np.cumsum(chances), fractile)]
    cost = expected_cost(order, values, chances)

    model = one_node(demand, (COST, RELIABILITY), horizon=3, holding=HOLDING, penalty=PENALTY)
    solution = solve(model)
    assert solution.orders(periods_left=1)["D"]["A"] == approx(order, abs=precision)
    assert solution.cost(periods_left=1) == approx(cost, rel=1e-7)

    slow_to_draw = isinstance(getattr(demand, "dist", demand), (DensityOnly, CdfOnly))
    paths = 100 if slow_to_draw else 4000
    for periods, expected in [(1, cost), (3, solution.cost())]:
        run = simulate(model, solution.policy, periods_left=periods, paths=paths)
        low, high = run.interval(0.9999)
        assert low < expected < high

    # The suppliers' luck blurs the costs, so the draws are also held against the cdf itself.
    drawn = np.sort(draws(demand, paths, lowest=values[0]))
    share_drawn = np.searchsorted(drawn, values + 1e-9) / paths
    assert abs(share_drawn - np.cumsum(chances)).max() < 2.3 / math.sqrt(paths)  # Kolmogorov's test


@pytest.mark.parametrize(("make", "cdf", "span"), cases(CONTINUOUS))
def test_continuous_demand(make, cdf, span):
    edges, width = np.linspace(*span, 200_001, retstep=True)
    check_against(make(), edges[1:] - width / 2, np.diff(cdf(edges)), precision=width)


@pytest.mark.parametrize(("make", "values", "chances"), cases(DISCRETE))
def test_discrete_demand(make, values, chances):
    check_against(make(), values, chances, precision=1e-9)


@pytest.mark.parametrize(
    "frozen",
    [stats.poisson(6), stats.norm(99, 4), histogram()(), Geometric()(0.2), CdfOnly(a=0)(10)],
    ids=["poisson", "normal", "histogram", "only _pmf", "only _cdf"],
)
def test_a_frozen_distribution_draws_what_scipy_draws(frozen):
    expected = frozen.rvs(50, random_state=np.random.default_rng(7))
    assert draws(frozen, 50).tolist() == expected.tolist()


def test_von_mises_draws_stay_round_their_mean():
    assert abs(draws(stats.vonmises(2, loc=10), 50) - 10).max() <= math.pi


def test_a_density_alone_is_right_far_above_all_demand():
    one_period = OnePeriod(one_node(EndlessDensityOnly(a=0), holding=1))
    assert one_period.cost(inventory=1e7) == approx(1e7 - 5)


@pytest.mark.parametrize(
    ("make", "mean"),
    [
        since(NEW, lambda: 3 / gamma(1.5), 6, id="no variance"),
        since(NEW, lambda: stats.exp(normal(0, 2)), math.exp(2), id="lognormal"),
        since(NEW, lambda: made(stats.pareto)(b=1.1), 11, id="barely a mean"),
        since(
            NEW,
            lambda: stats.Mixture([normal(10, 1), normal(1e5, 1)], weights=[0.7, 0.3]),
            30_007,
            id="far apart",
        ),
        since(ANY, lambda: Geometric()(1e-5), 99_999, id="long"),
        since(CUSTOM, lambda: made(stats.yulesimon)(alpha=1.5), 3, id="discrete"),
    ],
)
def test_a_long_tail_keeps_its_mean(make, mean):
    assert as_demand(make(), "demand").mean == approx(mean, rel=1e-7)


@pytest.mark.parametrize(
    ("make", "twin"),
    [
        since(ANY, GeometricCdfOnly, stats.geom(0.2, loc=-1), id="only _cdf"),
        since(CUSTOM, lambda: stats.Binomial(n=9, p=0.3), stats.binom(9, 0.3), id="Binomial"),
    ],
)
def test_a_discrete_cdf_is_flat_between_values(make, twin):
    gradient = OnePeriod(one_node(make(), (0, 1), holding=1, penalty=1)).gradient({"A": 2.5})
    assert gradient["A"] == approx(2 * twin.cdf(2) - 1)
    assert in_convex_order(make(), twin)
    assert in_convex_order(twin, make())


SAMPLE = [3, 5, 5, 9]
BY_PERIOD = "a list with one distribution for each period"
# fmt: off
REFUSED = {
    "array": (ANY, lambda: stats.poisson([3, 4]), BY_PERIOD),
    "continuous array": (ANY, lambda: stats.norm(9, [1, 2]), BY_PERIOD),
    "array of Normals": (NEW, lambda: normal([3, 4], 1), BY_PERIOD),
    "array of shifts": (NEW, lambda: normal(3, 1) + np.arange(2), BY_PERIOD),
    "no parameters": (ANY, lambda: stats.binom, "call it with values for n, p"),
    "classic class": (ANY, lambda: TwoPeaks, "TwoPeaks is a class; call it"),
    "class": (NEW, lambda: stats.Normal, "Normal is a class; call it"),
    "made class": (NEW, lambda: made(stats.gamma), "is a class; call it"),
    "multivariate": (ANY, lambda: stats.multivariate_normal([3, 4]), "its own marginal"),
    "unfrozen multivariate": (ANY, lambda: stats.multinomial, "its own marginal"),
    "kde": (ANY, lambda: stats.gaussian_kde(SAMPLE), r"Table\(sample\)"),
    "ecdf": (ANY, lambda: stats.ecdf(SAMPLE), r"Table\(sample\)"),
    "ecdf's cdf": (ANY, lambda: stats.ecdf(SAMPLE).cdf, r"Table\(sample\)"),
    "fit": (ANY, lambda: stats.fit(stats.poisson, SAMPLE, [(1, 9)]), r"\*result.params"),
    "sampler": (ANY, lambda: sampling.DiscreteAliasUrn([0.5, 0.5]), "that it was made from"),
    "bad parameter": (NEW, lambda: normal(3, -1), "outside their allowed range"),
    "negative mean": (NEW, lambda: -gamma(3), "0 or more"),
    "reciprocal with no mean": (NEW, lambda: 1 / uniform(0, 1), "no finite mean"),
    "exp with no mean": (NEW, lambda: stats.exp(gamma(2)), "no finite mean"),
    "abs with no mean": (NEW, lambda: abs(made(stats.cauchy)()), "no finite mean"),
    "cauchy": (ANY, lambda: stats.cauchy(50), "no finite mean"),
    "a faint tail with no mean": (ANY, lambda: stats.alpha(6), "no finite mean"),
    "discrete with no mean": (CUSTOM, lambda: made(stats.yulesimon)(alpha=0.99), "no finite mean"),
    "too little density": (ANY, lambda: DensityOnly(a=0, b=10), "come to 0.25, not 1"),
    "too much density": (ANY, lambda: DensityOnly(a=0, b=40), "not 1; check"),
    "too little probability": (ANY, lambda: Geometric(b=0)(0.2), "come to 0.2, not 1"),
}
# fmt: on


@pytest.mark.parametrize(("make", "remedy"), cases(REFUSED))
def test_what_cannot_be_a_demand_is_refused_with_the_remedy(make, remedy):
    given = make()
    with pytest.raises(InputError, match=rf"^states\.only\.demand\.D.*({remedy})"):
        one_node(given, (COST, RELIABILITY))


@pytest.mark.parametrize("b", [38, 40, 1000])
def test_a_mean_is_measured_where_scipys_formula_overflows(b):
    """The mean of a Rice distribution, by Bessel functions that are scaled and stay finite."""
    x = b**2 / 4
    mean = math.sqrt(math.pi / 2) * ((1 + 2 * x) * i0e(x) + 2 * x * i1e(x))
    no_supplier = one_node(stats.rice(b), horizon=2)
    assert solve(no_supplier).cost() == approx(PENALTY * 3 * mean, rel=1e-8)
