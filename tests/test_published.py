"""Every figure that NAG publishes for these routines."""

import json

import numpy as np
import pytest
from cases import STEMS
from helpers import DESCRIPTIONS, ROOT

import pynag_s30

PUBLISHED = json.loads((ROOT / "tests/published.json").read_text())


@pytest.mark.parametrize("routine", DESCRIPTIONS)
@pytest.mark.parametrize("by_nag_name", [False, True])
def test_published_figures(routine, by_nag_name):
    example = PUBLISHED[routine]
    function = getattr(pynag_s30, STEMS[routine] if by_nag_name else routine)
    result = function(**example["inputs"])
    results = result._asdict() if isinstance(result, tuple) else {"p": result}
    assert list(results) == list(example["results"])
    for name, figures in example["results"].items():
        assert results[name].shape == np.shape(figures)
        np.testing.assert_allclose(results[name], figures, rtol=0, atol=5.01e-5, err_msg=name)
