"""Every figure that NAG publishes for these routines, and others' figures, each with its credit."""

import json

import numpy as np
import pytest
from cases import STEMS
from helpers import DESCRIPTIONS, ROOT

import pynag_s30

PUBLISHED = json.loads((ROOT / "tests/data/published.json").read_text())
REFERENCES = json.loads((ROOT / "tests/data/references.json").read_text())["sets"]
IN_A_BOOK = {each.python_name: each.feeds for each in DESCRIPTIONS["s30faf"].inputs}
ROUTINE_WITH = {"btype": "s30faf", "sm": "s30baf", "jvol": "s30jaf", "eta": "s30naf"}


@pytest.mark.parametrize("routine", DESCRIPTIONS)
@pytest.mark.parametrize("by_nag_name", [False, True])
def test_published_figures(routine, by_nag_name):
    example = PUBLISHED[routine]
    function = getattr(pynag_s30, STEMS[routine] if by_nag_name else routine)
    result = function(**example["inputs"])
    results = result._asdict() if isinstance(result, tuple) else {"p": result}
    assert list(results) == list(example["results"])
    for name, figures in example["results"].items():
        figures = np.array(figures, float)  # NaN for one that we could not read
        assert results[name].shape == figures.shape
        known = ~np.isnan(figures)
        np.testing.assert_allclose(results[name][known], figures[known], rtol=0, atol=5.01e-5)


@pytest.mark.parametrize("found", REFERENCES, ids=lambda found: found["source"][:40])
def test_figures_from_other_sources(found):
    measure, bound = found["good_to"].split()
    for case in found["cases"]:
        inputs = {name: value for name, value in case.items() if name != "price"}
        routine = next((ROUTINE_WITH[name] for name in inputs if name in ROUTINE_WITH), "s30qcf")
        if routine == "s30faf" and inputs["r"] < 0:
            price = pynag_s30.barrier(**{IN_A_BOOK[name]: inputs[name] for name in inputs})["price"]
        else:
            inputs |= {"grisk": 1} if routine == "s30naf" else {}
            price = getattr(pynag_s30, routine)(**inputs).item()
        scale = case["price"] if measure == "relative" else 1
        assert abs(price - case["price"]) <= float(bound) * scale, case
