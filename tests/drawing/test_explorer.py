"""The explorer without a browser: every slider position has an answer, and a move redraws."""

import itertools

import numpy as np
import pytest
from pytest import approx

from flexlib import InputError, OnePeriod, explorer, paper

pytestmark = pytest.mark.filterwarnings("error::flexlib.InputWarning")

ENDS = {name: (slider.low, slider.high) for name, slider in explorer._SLIDERS.items()}


def test_every_corner_of_the_sliders_has_an_answer():
    for corner in itertools.product(*ENDS.values()):
        answer = explorer._answer(**dict(zip(ENDS, corner, strict=True)))
        assert 0 < answer.cost < np.inf
        assert all(0 <= size < 200 for size in answer.orders.values())
        assert all(-1e-3 < saved.min() <= saved.max() < 100 for saved in answer.saving.values())


def test_the_saving_is_against_the_other_supplier_alone():
    answer = explorer._answer(sigma=5.5)
    alone = OnePeriod(paper.one_period_model(sigma=5.5, c2=1000)).cost()
    assert list(answer.orders.values()) == approx(paper.PRINTED_ORDERS, abs=5e-4)
    saved = np.interp(0, answer.both.inventory, answer.saving["S2"])
    assert saved == approx(100 * (1 - 86.44698 / alone), abs=1e-3)


def test_moving_any_slider_to_either_end_redraws(monkeypatch):
    import ipywidgets

    shown = []
    monkeypatch.setattr("IPython.display.display", lambda bundle, raw: shown.append(bundle))
    explorer.show(horizon=2)
    bundle, _, still = shown
    key = bundle["application/vnd.jupyter.widget-view+json"]["model_id"]
    box = ipywidgets.widget_serialization["from_json"](f"IPY_MODEL_{key}", None)
    controls, picture, _ = box.children
    assert still["image/png"] == picture.value
    for slider in controls.children:
        for end in slider.min, slider.max:
            before, start = bytes(picture.value), slider.value
            slider.value = end
            assert picture.value != before
            slider.value = start


def test_the_picture_says_where_the_sliders_stand():
    terms = explorer._answer(c2=4, q3=0.7, sigma=5.5, horizon=2).terms
    assert terms == (
        "S2: cost 4, reliability 0.95; S3: cost 2.5, reliability 0.7; σ = 5.5; horizon 2"
    )


def test_a_start_off_a_slider_is_refused():
    with pytest.raises(InputError, match="sigma: must be from 1 to 8"):
        explorer.show(sigma=20)
