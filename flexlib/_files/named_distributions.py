"""From a distribution's name and parameters in a scenario to the SciPy distribution.

A few plain names take the mean and the standard deviation. Every other name is SciPy's, and
takes SciPy's parameters.
"""

import math
import warnings
from collections.abc import Mapping
from typing import Any

import scipy

from .._base import checks as check
from .._base.checks import InputError
from .keys import check_keys

TINY = 1e-12  # the least that a parameter may be if it has to be positive

# Textbook names whose nearest spelling in SciPy is another distribution, and the name to use.
TEXTBOOK_NAMES = {
    "discrete uniform": "randint",
    "exponential": "expon",
    "gaussian": "normal",
    "negative binomial": "nbinom",
    "weibull": "weibull_min",
}

# The parameters that SciPy lets be infinite, as at an end where a distribution is not cut.
MAY_BE_INFINITE = {
    "truncnorm": {"a": -math.inf, "b": math.inf},
    "truncexpon": {"b": math.inf},
    "truncpareto": {"c": math.inf},
    "truncweibull_min": {"b": math.inf},
    "t": {"df": math.inf},
}

# SciPy's parameters, where they are not what a newcomer would guess.
MEANINGS = {
    "uniform": "loc is the lowest value and scale is the width, so the highest is loc + scale",
    "triang": "loc is the lowest value, scale is the width, and the peak is at loc + c * scale",
    "trapezoid": "loc is the lowest value, scale is the width, and c and d are shares of the width",
    "beta": "a and b are the shapes, loc is the lowest value and scale is the width",
    "randint": "low is the lowest value, and high is one more than the highest",
    "loguniform": "a is the lowest value and b the highest",
    "expon": "scale is the mean, which is 1 / rate",
    "norm": 'loc is the mean and scale the standard deviation; "normal" takes mean and sd',
    "lognorm": 's is the sd of the logarithm and scale the median; "lognormal" takes mean and sd',
    "gamma": "a is the shape and scale is 1 / rate; or give mean and sd alone",
    "weibull_min": "c is the shape",
    "nbinom": "the mean is n * (1 - p) / p",
    "truncnorm": (
        "loc and scale are the mean and sd before the cut, "
        "which is at loc + a * scale and loc + b * scale"
    ),
}


def named_distribution(spec: Mapping[str, Any], where: str) -> Any:
    """The distribution of a table such as { distribution = "normal", mean = 13, sd = 4 }."""
    families = _families()
    _refuse_textbook_name(spec["distribution"], f"{where}.distribution")
    name = check.known(spec["distribution"], families, "distribution", f"{where}.distribution")
    given = {key: value for key, value in spec.items() if key != "distribution"}
    # Two of the plain names are SciPy's as well. Its own parameter, if given, says which is meant.
    if name in ("normal", "lognormal") or (name == "gamma" and "a" not in given):
        return _by_mean_and_sd(name, given, where)
    if name == "poisson" and "mu" not in given:
        check_keys(given, ["mean"], [], where)
        return scipy.stats.poisson(check.number(given["mean"], f"{where}.mean", 0))
    return _from_scipy(families[name], given, where)


def _refuse_textbook_name(name: Any, where: str) -> None:
    words = str(name).casefold().replace("_", " ").replace("-", " ")
    if words in TEXTBOOK_NAMES:
        raise InputError(f'{where}: for {name!r}, write "{TEXTBOOK_NAMES[words]}"')


def _families() -> dict[str, Any]:
    """Every name that a file may use. It is looked up here, so it can reach nothing else."""
    stats = scipy.stats
    plain = {  # these come first, since a message lists only the first few
        "normal": stats.norm,
        "lognormal": stats.lognorm,
        "binomial": stats.binom,
        "poisson": stats.poisson,
        "gamma": stats.gamma,
    }
    kinds = stats.rv_continuous, stats.rv_discrete
    return plain | {name: item for name, item in vars(stats).items() if isinstance(item, kinds)}


def _by_mean_and_sd(name: str, given: Mapping[str, Any], where: str) -> Any:
    check_keys(given, ["mean", "sd"], [], where)
    mean = check.number(given["mean"], f"{where}.mean", 0 if name == "normal" else TINY)
    sd = check.number(given["sd"], f"{where}.sd", TINY)
    if name == "normal":
        return scipy.stats.norm(mean, sd)
    if name == "gamma":
        return scipy.stats.gamma(a=(mean / sd) ** 2, scale=sd**2 / mean)
    variance_of_log = math.log1p((sd / mean) ** 2)
    median = mean / math.exp(variance_of_log / 2)
    return scipy.stats.lognorm(variance_of_log**0.5, scale=median)


def _from_scipy(family: Any, given: Mapping[str, Any], where: str) -> Any:
    _check_parameter_names(family, given, where)
    infinite = MAY_BE_INFINITE.get(family.name, {})
    for key, value in given.items():
        if key in infinite and value == infinite[key]:
            continue
        takes_a_list = family.name == "poisson_binom" and key == "p"
        items = check.sequence(value, f"{where}.{key}") if takes_a_list else [value]
        for item in items:
            check.number(item, f"{where}.{key}")
    try:
        with warnings.catch_warnings(action="ignore"):
            return family(**given)
    except (ValueError, TypeError, ArithmeticError) as error:
        raise InputError(f"{where}: SciPy cannot use these parameters ({error})") from None


def _check_parameter_names(family: Any, given: Mapping[str, Any], where: str) -> None:
    """Say what the parameters mean. The nearest spelling would mislead: `high` is not `scale`."""
    shapes = (family.shapes or "").replace(",", " ").split()
    if isinstance(family, scipy.stats.rv_continuous):
        names = [*shapes, "loc", "scale"]
        usual_meaning = "loc shifts the standard form and scale stretches it"
    else:
        names = [*shapes, "loc"]
        usual_meaning = "loc is added to every value"
    meaning = MEANINGS.get(family.name, usual_meaning)
    advice = f"SciPy's {family.name} takes {', '.join(names)}: {meaning}"
    for key in given:
        if key not in names:
            raise InputError(f"{where}: unknown key {key!r}; {advice}")
    for key in shapes:
        if key not in given:
            raise InputError(f"{where}.{key}: missing; {advice}")
