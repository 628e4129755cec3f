"""Turn what a user gives as demand (a number, a Table, a SciPy distribution) into a `Demand`."""

import math
import numbers
import reprlib
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy

from .._base import checks as check
from .._base.checks import InputError
from .demand import Atoms, Continuous, Discrete, Table

MAX_ATOMS = 20_000_000


def as_demand(given: Any, where: str) -> Discrete | Continuous:
    """Check a user's demand and wrap it."""
    if isinstance(given, numbers.Real):
        return _from_table(Table([check.number(given, where, 0)]), where)
    if isinstance(given, Table):
        return _from_table(given, where)
    if not (hasattr(given, "cdf") and hasattr(given, "support")):
        raise InputError(
            f"{where}: must be a number, a Table or a scipy.stats distribution, "
            f"not {reprlib.repr(given)}"
        )
    try:
        with warnings.catch_warnings(action="ignore"):
            return _from_scipy(given, where)
    except InputError:
        raise
    except (TypeError, ValueError, ArithmeticError, RuntimeError) as error:
        raise InputError(f"{where}: SciPy cannot use this distribution ({error})") from None


def _from_table(table: Table, where: str) -> Discrete:
    listed = check.sequence(table.values, f"{where}.values")
    given = np.array([check.number(value, f"{where}.values", 0) for value in listed])
    if not len(given):
        raise InputError(f"{where}.values: there are none")
    chances = np.full(len(given), 1 / len(given))
    if table.probabilities is not None:
        where = f"{where}.probabilities"
        listed = check.sequence(table.probabilities, where)
        if len(listed) != len(given):
            raise InputError(f"{where}: there are {len(listed)} for {len(given)} values")
        chances = np.array(check.probabilities(enumerate(listed, 1), where))
    values, position = np.unique(given[chances > 0], return_inverse=True)
    weights = np.bincount(position, chances[chances > 0]).astype(float)
    below = np.concatenate(([0], np.cumsum(weights)[:-1], [1]))
    mean = float(weights @ values)
    return Discrete(
        mean=mean,
        sd=math.sqrt(weights @ (values - mean) ** 2),
        low=values[0],
        high=values[-1],
        cdf=lambda x: below[np.searchsorted(values, x, "right")],
        quantile=lambda u: values[np.searchsorted(below[1:-1], u - 1e-12)],
        draw=lambda size, rng: rng.choice(values, size, p=weights),
        atoms=lambda reach: Atoms(values, weights),
        marks=values,
    )


def _from_scipy(dist: Any, where: str) -> Discrete | Continuous:
    family = getattr(dist, "dist", dist)
    low, high = dist.support()
    if np.ndim(low) or np.ndim(high):
        raise InputError(f"{where}: the parameters must describe one distribution, not an array")
    if not low <= high:
        raise InputError(f"{where}: the distribution's parameters are outside their allowed range")
    if hasattr(family, "xk"):  # rv_discrete(values=...), perhaps shifted
        return _from_table(Table(family.xk + (low - family.xk[0]), family.pk), where)

    classic = hasattr(dist, "ppf")  # as against scipy.stats.Normal and its kin
    mean, variance = dist.stats(moments="mv") if classic else (dist.mean(), dist.variance())
    if not (math.isfinite(mean) and low <= mean <= high):
        raise InputError(f"{where}: the distribution has no finite mean")
    mean = check.number(float(mean), f"{where} (its mean)", 0)
    sd = math.sqrt(variance) if 0 <= variance < math.inf else max(mean, 1.0)
    shared: dict[str, Any] = {
        "mean": mean,
        "sd": sd,
        "low": float(low),
        "high": float(high),
        "cdf": _guarded(lambda x: dist.cdf(x).clip(0, 1), where),
        "quantile": _guarded(dist.ppf if classic else dist.icdf, where),
        "draw": lambda n, rng: (
            dist.rvs(n, random_state=rng) if classic else dist.sample(n, rng=rng)
        ),
    }
    if isinstance(family, scipy.stats.rv_discrete) or (not classic and dist.pmf(dist.median()) > 0):
        origin = float(low if math.isfinite(low) else dist.median())
        return Discrete(
            **shared,
            atoms=lambda reach: _list_atoms(dist, origin, shared, reach, where),
            marks=np.array([1.0, abs(origin)]),
        )

    upper = _guarded(dist.isf if classic else dist.iccdf, where)
    normal = getattr(family, "name", "") == "norm"
    if normal:  # the paper's case: skip the cost of a call to a frozen distribution
        shared["cdf"] = lambda x: scipy.special.ndtr((x - mean) / sd)
    elif high == math.inf:  # some of SciPy's formulas give a number where there is no mean
        near, far = (u * (upper(u) - upper(0.5)) for u in (1e-6, 1e-9))
        if math.isfinite(far) and far > 1.5 * near > 0:
            raise InputError(f"{where}: the distribution's tail is too heavy for a finite mean")
    return Continuous(**shared, upper_quantile=upper, normal=normal)


def _guarded(function: Callable[[Any], Any], where: str) -> Callable[[Any], Any]:
    """Some of SciPy's formulas fail far in a tail. A NaN must never reach an answer."""

    def guarded(argument: Any) -> Any:
        try:
            with np.errstate(all="ignore"):
                result = function(argument)
        except (ValueError, RuntimeError):
            result = math.nan
        if np.isnan(result).any():
            raise InputError(f"{where}: SciPy cannot evaluate this distribution; use a table")
        return result

    return guarded


def _list_atoms(dist: Any, origin: float, known: dict[str, Any], reach: float, where: str) -> Atoms:
    """Widen a window round the mean until it holds all the mass, or passes `reach`."""
    mean, low, high = known["mean"], known["low"], known["high"]
    radius = 10 * known["sd"] + 10
    while True:
        first, last = max(low, mean - radius), min(high, mean + radius, reach + 1)
        if last - first > MAX_ATOMS:
            raise InputError(
                f"{where}: spreads over more than {MAX_ATOMS:,} values; "
                "count in larger units, or use a continuous distribution"
            )
        counts = np.arange(math.ceil(first - origin - 1e-9), math.floor(last - origin + 1e-9) + 1)
        values = origin + counts.astype(float)
        # A shift that is not whole can miss SciPy's support by a rounding error; its cdf cannot.
        if origin.is_integer():
            weights = _guarded(dist.pmf, where)(values)
        else:
            weights = known["cdf"](values + 0.5) - known["cdf"](values - 0.5)
        if first == low or weights[0] * radius**2 < 1e-13:
            if last == high or (weights[-1] * radius**2 < 1e-13 and weights.sum() > 1 - 1e-6):
                return Atoms(values, weights / weights.sum())
            if last > reach:
                weights[-1] += max(1 - weights.sum(), 0)
                return Atoms(values, weights, max(mean - float(weights @ values), 0))
        radius *= 4
