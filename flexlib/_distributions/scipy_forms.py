"""SciPy has many ways to make a distribution. Give them all one set of names, or say why not.

The classic ones, such as `stats.poisson(3)`, have `ppf` and `rvs`. The newer ones, such as
`stats.Normal(mu=13, sigma=4)` and all that is made from them, have `icdf` and `sample`.
"""

import reprlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy

from .._base.checks import InputError

Function = Callable[[Any], Any]

# What SciPy raises when it cannot do something with a distribution.
SCIPY_ERRORS = ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError
CIRCULAR = "vonmises", "vonmises_line", "wrapcauchy"
# Other things in scipy.stats that a user may take for a demand, by the name of their class.
REMEDIES = {
    "gaussian_kde": "give the sample itself, as Table(sample), or a stats.Mixture of normals",
    "ECDFResult": "give the sample itself, as Table(sample)",
    "EmpiricalDistributionFunction": "give the sample itself, as Table(sample)",
    "FitResult": "give the fitted distribution, as in stats.gamma(*result.params)",
}


class Moments(NamedTuple):
    mean: float
    variance: float


@dataclass(frozen=True)
class Distribution:
    """A SciPy distribution of one number, whichever way it was made."""

    low: float
    high: float
    cdf: Function
    survival: Function  # 1 − cdf
    quantile: Function
    upper_quantile: Function
    pmf: Function | None  # None if the distribution is continuous
    draw: Callable[[int, np.random.Generator], Any]
    moments: Callable[[], Moments]  # as SciPy states them
    built_in: bool  # one of SciPy's named families, whose moments can be trusted
    family: Any = None  # of a classic distribution: `stats.poisson` for `stats.poisson(3)`

    def lacks(self, method: str) -> bool:
        """Whether a classic family leaves `method`, such as "_cdf", to SciPy's generic code."""
        for base in (scipy.stats.rv_continuous, scipy.stats.rv_discrete):
            if isinstance(self.family, base):
                return getattr(type(self.family), method) is getattr(base, method)
        return False


def read_distribution(given: Any, where: str) -> Distribution:
    """Check that `given` is one distribution of one number, and give it the common names."""
    _refuse_other_things(given, where)
    low, high = given.support()
    if np.ndim(low) or np.ndim(high):
        raise InputError(
            f"{where}: the parameters must describe one distribution, not an array; "
            "write demand by period as a list with one distribution for each period"
        )
    if not low <= high:  # SciPy makes both NaN
        raise InputError(f"{where}: the distribution's parameters are outside their allowed range")
    read = _classic if hasattr(given, "ppf") else _newer
    return read(given, float(low), float(high))


def _refuse_other_things(given: Any, where: str) -> None:
    if isinstance(given, type) and hasattr(given, "cdf"):
        raise InputError(
            f"{where}: {given.__name__} is a class; call it to make a distribution, "
            "as in stats.Normal(mu=13, sigma=4)"
        )
    kind, module = type(given).__name__, type(given).__module__
    if kind in REMEDIES:
        raise InputError(f"{where}: a {kind} cannot serve as a demand; {REMEDIES[kind]}")
    if module == "scipy.stats._multivariate":
        raise InputError(
            f"{where}: a multivariate distribution cannot serve as a demand; give each node its "
            "own marginal distribution, which is all that the expected cost depends on"
        )
    if module.startswith(("scipy.stats._unuran", "scipy.stats._sampling")):
        raise InputError(
            f"{where}: a {kind} only draws random numbers; "
            "give the distribution that it was made from, or a Table of its draws"
        )
    if not (hasattr(given, "cdf") and hasattr(given, "support")):
        raise InputError(
            f"{where}: must be a number, a Table or a scipy.stats distribution, "
            f"not {reprlib.repr(given)}"
        )
    if getattr(given, "shapes", None):  # only a family that is not frozen has this attribute
        raise InputError(
            f"{where}: SciPy cannot use this distribution without its parameters; "
            f"call it with values for {given.shapes}, as in stats.poisson(20)"
        )


def _classic(given: Any, low: float, high: float) -> Distribution:
    """A frozen distribution, or a family that needs no parameters, such as an `rv_histogram`."""
    family = getattr(given, "dist", given)
    discrete = isinstance(family, scipy.stats.rv_discrete)
    args, keywords = getattr(given, "args", ()), getattr(given, "kwds", {})
    listed = hasattr(family, "xk")  # rv_discrete(values=...), whose values need not be whole
    if discrete and not listed:
        shapes, rest = args[: family.numargs], args[family.numargs :]
        shift = float(rest[0] if rest else keywords.get("loc", 0))
        if not shift.is_integer():
            unshifted = family(*shapes, **(keywords | {"loc": 0}))
            first, last = unshifted.support()
            return _shifted(_classic(unshifted, float(first), float(last)), shift)

    rvs = given.rvs
    if getattr(family, "name", "") in CIRCULAR:
        # Their own `rvs` wraps its draws round a circle, away from where their cdf has them.
        rvs = partial(scipy.stats.rv_continuous.rvs, family, *args, **keywords)

    def draw(size: int, rng: np.random.Generator) -> Any:
        if getattr(family, "name", "") == "t" and np.inf in [*args, *keywords.values()]:
            return given.ppf(rng.uniform(size=size))  # SciPy allows df = ∞, but then draws NaN
        return rvs(size=size, random_state=rng)

    def moments() -> Moments:
        mean, variance = given.stats(moments="mv")
        return Moments(float(mean), float(variance))

    return Distribution(
        low=low,
        high=high,
        cdf=_in_steps(given.cdf) if discrete else given.cdf,
        survival=given.sf,
        quantile=given.ppf,
        upper_quantile=given.isf,
        pmf=given.pmf if discrete else None,
        draw=draw,
        moments=moments,
        built_in=type(family).__module__.startswith("scipy."),
        family=family,
    )


def _newer(given: Any, low: float, high: float) -> Distribution:
    """`stats.Normal` and its kin, a transformation or mixture of them, or `make_distribution`'s."""
    # SciPy exports no class to test against, and gives a `pmf` to continuous distributions too.
    discrete = any(base.__name__ == "DiscreteDistribution" for base in type(given).__mro__)
    cdf, survival = given.cdf, given.ccdf
    if "truncate(" in repr(given):  # also inside a mixture or another transformation
        # SciPy gets these two by integrating the density, but their logarithms by formula.
        cdf = _by_logarithm(given.logcdf, cdf)
        survival = _by_logarithm(given.logccdf, survival)
    return Distribution(
        low=low,
        high=high,
        cdf=_in_steps(cdf) if discrete else cdf,
        survival=survival,
        quantile=given.icdf,
        upper_quantile=given.iccdf,
        pmf=given.pmf if discrete else None,
        draw=lambda size, rng: given.sample(size, rng=rng),
        moments=lambda: Moments(float(given.mean()), float(given.variance())),
        built_in=type(given).__module__ == "scipy.stats._new_distributions",
    )


def _by_logarithm(logarithm: Function, plain: Function) -> Function:
    def function(x: Any) -> Any:
        try:
            return np.exp(logarithm(x))
        except (IndexError, TypeError):  # a fault of SciPy's, close to the point of truncation
            return plain(x)

    return function


def _in_steps(cdf: Function) -> Function:
    """A discrete cdf is flat between whole numbers, but some of SciPy's formulas are not."""
    return lambda x: cdf(np.floor(x))


def _shifted(whole: Distribution, shift: float) -> Distribution:
    """Move a discrete distribution by a fraction.

    SciPy's own `loc` will not do: it cuts the fraction off each draw, and its pmf is 0 at a value
    that misses the support by a rounding error.
    """
    pmf = whole.pmf
    assert pmf is not None

    def moments() -> Moments:
        mean, variance = whole.moments()
        return Moments(mean + shift, variance)

    return replace(
        whole,
        low=whole.low + shift,
        high=whole.high + shift,
        cdf=lambda x: whole.cdf(x - shift),
        survival=lambda x: whole.survival(x - shift),
        quantile=lambda u: whole.quantile(u) + shift,
        upper_quantile=lambda u: whole.upper_quantile(u) + shift,
        pmf=lambda x: pmf(np.rint(x - shift)),
        draw=lambda size, rng: whole.draw(size, rng) + shift,
        moments=moments,
    )


def guarded(function: Callable[..., Any], where: str) -> Callable[..., Any]:
    """Some of SciPy's formulas fail far in a tail. A NaN must never reach an answer."""

    def checked(*arguments: Any) -> Any:
        try:
            with np.errstate(all="ignore"):
                result = function(*arguments)
        except SCIPY_ERRORS as error:
            raise _cannot_evaluate(where, str(error)) from error
        if np.isnan(result).any():
            raise _cannot_evaluate(where, "it gives NaN")
        return result

    return checked


def _cannot_evaluate(where: str, cause: str) -> InputError:
    return InputError(
        f"{where}: SciPy cannot evaluate this distribution ({cause}); use a table or, "
        "if it is your own, give it a cdf and the narrowest support that holds it"
    )
