"""Scenario files: every key, every way of saving them, and every kind of mistake."""

import math
import sys

import pytest
from helpers import ROOT
from pytest import approx

import flexlib
from flexlib import InputError, InputWarning, Node, Supplier, paper

# The first format, with every key. Later releases must go on reading this text as it stands.
EVERY_KEY = """\
horizon = 2
discount = 0.95
switching_cost = 3

[suppliers."Köln"]
cost = 2
reliability = 0.8
max_order = 4
transport = { shop = 0.5 }

[nodes.shop]
holding = 1
penalty = 9
inventory = -2

[states.dry]
next = [{ dry = 0.25, wet = 0.75 }, { wet = 1 }]
sources = { shop = ["Köln"] }
demand.shop = { values = [0, 5], probabilities = [0.6, 0.4] }

[states.wet]
next = { dry = 1 }
sources = { shop = [] }
demand.shop = 3
"""
EXPECTED = flexlib.Model(
    2,
    {"Köln": Supplier(2, 0.8, 4, {"shop": 0.5})},
    {"shop": Node(1, 9, -2)},
    {
        "dry": flexlib.State(
            {"shop": ["Köln"]},
            {"shop": flexlib.Table([0, 5], [0.6, 0.4])},
            [{"dry": 0.25, "wet": 0.75}, {"wet": 1}],
        ),
        "wet": flexlib.State({"shop": []}, {"shop": 3}, {"dry": 1}),
    },
    discount=0.95,
    switching_cost=3,
)


@pytest.fixture
def load(tmp_path):
    def load(content, **options):
        path = tmp_path / "mine.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return flexlib.load(path, **options)

    return load


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_every_key_however_saved(load, encoding, ending):
    assert load(EVERY_KEY.replace("\n", ending).encode(encoding)) == EXPECTED


def test_no_break_spaces(load):
    assert load(EVERY_KEY.replace(" = ", "\xa0=\xa0")) == EXPECTED


def test_a_western_code_page_is_read_with_a_note(load):
    with pytest.warns(InputWarning, match="Köln"):
        assert load(EVERY_KEY.encode("cp1252")) == EXPECTED


def test_another_code_page_must_be_named(load):
    content = EVERY_KEY.replace("Köln", "Москва").encode("cp1251")
    with pytest.raises(InputError, match="--encoding"):
        load(content)
    assert list(load(content, encoding="cp1251").suppliers) == ["Москва"]


@pytest.mark.parametrize(
    ("spec", "mean", "sd", "skew"),
    [
        ('"normal", mean = 13, sd = 4', 13, 4, 0),
        ('"norm", loc = 13, scale = 4', 13, 4, 0),
        ('"poisson", mean = 9', 9, 3, 1 / 3),
        ('"poisson", mu = 9, loc = 1', 10, 3, 1 / 3),
        ('"gamma", mean = 80, sd = 20', 80, 20, 0.5),
        ('"gamma", a = 4, scale = 40', 160, 80, 1),
        ('"lognormal", mean = 50, sd = 25', 50, 25, 1.625),
        ('"binomial", n = 16, p = 0.5', 8, 2, 0),
        ('"poisson_binom", p = [0.5, 0.5]', 1, math.sqrt(0.5), 0),
    ],
)
def test_distributions(load, spec, mean, sd, skew):
    model = load(EVERY_KEY.replace("shop = 3", f"shop = {{ distribution = {spec} }}"))
    assert model.states["wet"].demand["shop"].stats("mvs") == approx((mean, sd**2, skew))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("penalty", "penalti", "nodes.shop: unknown key 'penalti'; did you mean 'penalty'"),
        ("horizon", "Horizon", "did you mean 'horizon'"),
        ("[nodes.", "[node.", "did you mean 'nodes'"),
        ("holding = 1\n", "", "nodes.shop.holding: missing"),
        ("holding = 1", "holding = 1\nhorizon = 2", "belongs at the top of the file"),
        ("horizon = 2", "horizon = 2000000000", "horizon: .* from 1 to 10,000"),
        ("cost = 2", "cost = nan", "Köln.cost: .* not nan"),
        ("cost = 2", "cost = 2,5", "not valid TOML.*line 6.*'cost = 2,5'"),
        ("shop = 3", "shop = { values = [1]", "not valid TOML"),
        ("cost = 2", "cost = 1979-05-27", "Köln.cost: must be a number"),
        pytest.param("cost = 2", "cost = " + "[" * 5000, "not valid TOML", id="deep"),
        pytest.param("cost = 2", "#" * 2_000_001, "limit of 2 MB", id="large"),
        ("0.8", "80", "reliability: must be from 0 to 1, not 80"),
        ("dry = 1", "dry = 1.0, wet = 0.1", "states.wet.next: .* sum to 1.1"),
        ('["Köln"] }', '["Koln"] }', "unknown supplier 'Koln'; did you mean 'Köln'"),
        ("demand.shop = 3", "", "states.wet.demand: missing"),
        ("demand.shop = 3", "demand = 3", "states.wet.demand: must be a table"),
        ("shop = 3", "shop = [1, 2, 3]", "demand.shop: lists 3 periods; the horizon is 2"),
        ("shop = 3", 'shop = "sales.csv"', "demand.shop: must be a number, .*history = .*not text"),
        ("shop = 3", "shop = { mean = 3, sd = 1 }", "shop.distribution: missing"),
        ("probabilities", "probs", "unknown key 'probs'"),
        ("shop = 3", 'shop = { distributon = "norm" }', "did you mean 'distribution'"),
        ("shop = 3", 'shop = { distribution = "cauchy" }', "demand.shop: .*no finite mean"),
        ("shop = 3", 'shop = { distribution = "describe" }', "unknown distribution 'describe'"),
        ("shop = 3", 'shop = { distribution = "rv_discrete" }', "unknown distribution"),
        ("shop = 3", 'shop = { distribution = "norm.rvs" }', "unknown distribution"),
        ("shop = 3", "shop = { distribution = [1] }", "unknown distribution"),
        ("shop = 3", 'shop = { distribution = "binom", n = 3 }', "shop.p: missing"),
        ("shop = 3", 'shop = { distribution = "binom", n = 3, p = 1.5 }', "shop: .*allowed range"),
        ("shop = 3", 'shop = { distribution = "binom", n = 2.5, p = 1 }', "shop: .*allowed range"),
        ("shop = 3", 'shop = { distribution = "norm", mean = 3 }', "unknown key 'mean'"),
        ("shop = 3", 'shop = { distribution = "normal", mean = 3, std = 1 }', "mean 'sd'"),
        ("shop = 3", 'shop = { distribution = "poisson", mu = [1] }', "mu: must be a number"),
        ("shop = 3", 'shop = { history = "no.csv", column = "a" }', "no.csv: no such file"),
        ("shop = 3", 'shop = { history = ".", column = "a" }', "not a regular file"),
        ("shop = 3", 'shop = { history = "a", column = 2 }', "column: must be text"),
        ("shop = 3", 'shop = { history = "a", column = "a", blanks = "0" }', "blanks: must be"),
    ],
)
def test_mistakes_are_refused_by_file_and_key(load, old, new, message):
    assert old in EVERY_KEY
    with pytest.raises(InputError, match=rf"mine\.toml: .*{message}"):
        load(EVERY_KEY.replace(old, new, 1))


@pytest.mark.parametrize(
    ("name", "model"),
    [("section_4_3", paper.one_period_model()), ("section_5_2", paper.many_period_model())],
)
def test_the_example_files_are_the_papers_models(name, model):
    loaded = flexlib.load(ROOT / "examples" / f"{name}.toml")
    assert flexlib.solve(loaded).report() == flexlib.solve(model).report()


@pytest.mark.parametrize(
    ("name", "content"), [("sales.csv", b"week,units\n1,4\n"), ("Sales.XLSX", b"PK\x03\x04\x89")]
)
def test_a_history_in_place_of_a_scenario_is_told_so(tmp_path, name, content):
    with pytest.raises(InputError, match="no such file"):
        flexlib.load(tmp_path / name)
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=r"is not a scenario; .* flexlib example$"):
        flexlib.load(tmp_path / name)


def test_a_table_over_two_lines_is_explained_where_toml_forbids_it(load):
    text = EVERY_KEY.replace("shop = 3", "shop = { values = [1],\nprobabilities = [1] }")
    if sys.version_info >= (3, 15):  # which reads TOML 1.1
        assert load(text).states["wet"].demand["shop"].values == (1,)
    else:
        with pytest.raises(InputError, match=r"mine\.toml: .*must close on the line"):
            load(text)


def test_a_file_out_of_reach_is_not_called_missing(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        flexlib.load(tmp_path / ("long" * 100))


def test_a_scenario_opens_whatever_its_suffix(tmp_path):
    (tmp_path / "mine.csv").write_text(EVERY_KEY, "utf-8")
    assert flexlib.load(tmp_path / "mine.csv").horizon == 2


def with_demand(spec):
    return EVERY_KEY.replace("shop = 3", f"shop = {spec}")


@pytest.mark.parametrize(
    "path", [r"C:\Users\me\sales.csv", r"data\sales.csv", r"data\new\table.csv", r"old\b.csv"]
)
def test_a_windows_path_in_double_quotes_gets_both_remedies(load, path):
    with pytest.raises(InputError, match="backslash") as refusal:
        load(with_demand(f'{{ column = "units", history = "{path}" }}'))
    assert f"'{path}'" in str(refusal.value)
    assert '"' + path.replace("\\", "/") + '"' in str(refusal.value)


@pytest.mark.parametrize("path", [r"'data\new.csv'", r'"data\\new.csv"', '"data/new.csv"'])
def test_the_remedies_for_a_windows_path_work(load, tmp_path, path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/new.csv").write_text("units\n4\n7\n")
    model = load(with_demand(f'{{ history = {path}, column = "units" }}'))
    assert model.states["wet"].demand["shop"].values == (4, 7)


@pytest.mark.parametrize(
    ("name", "parameters", "mean"),
    [
        ("discrete uniform", "low = 1, high = 7", 3.5),
        ("exponential", "scale = 4", 4),
        ("Gaussian", "mean = 13, sd = 4", 13),
        ("negative_binomial", "n = 3, p = 0.25", 9),
        ("Weibull", "c = 2", math.sqrt(math.pi) / 2),
    ],
)
def test_a_textbook_name_is_answered_with_that_distribution(load, name, parameters, mean):
    with pytest.raises(InputError, match="write") as refusal:
        load(with_demand(f'{{ distribution = "{name}", {parameters} }}'))
    advised = str(refusal.value).split()[-1]
    model = load(with_demand(f"{{ distribution = {advised}, {parameters} }}"))
    assert model.states["wet"].demand["shop"].mean() == approx(mean)


@pytest.mark.parametrize(
    ("spec", "advice"),
    [
        ('"uniform", low = 10, high = 30', "unknown key 'low'.*scale is the width"),
        ('"uniform", loc = 10, max = 30', "unknown key 'max'.*scale is the width"),
        ('"triang", loc = 1, scale = 4', "c: missing.*the peak is at"),
        ('"randint", min = 1, max = 6', "one more than the highest"),
        ('"expon", rate = 2', "scale is the mean"),
        ('"logistic", mean = 2', "takes loc, scale: loc shifts"),
        ('"geom", mean = 2', "takes p, loc: loc is added"),
    ],
)
def test_a_guessed_parameter_is_answered_with_what_scipys_mean(load, spec, advice):
    with pytest.raises(InputError, match=advice):
        load(with_demand(f"{{ distribution = {spec} }}"))
