"""The inputs and outputs that have the same place in every model.

The Fortran in models/shared serves many models, and finds their columns at these places. The
generator writes the places to the module s30_shared_layout.
"""

from __future__ import annotations

from collections.abc import Sequence

INPUTS = ("kind", "spot", "strike", "expiry", "rate", "dividend", "vol")

# These follow in a model that takes curves, as far as it has them: s30_terms_layout.
TERMS: tuple[str, ...] = ("on_forward", "underlying", "curve", "curves", "cash_dividends")
TERMS += ("observations", "first_observation", "last_observation")
TERMS += ("has_first_observation", "has_last_observation", "last_listed", "listed_times", "smile")

GREEKS: tuple[str, ...] = ("delta", "gamma", "vega", "theta", "rho", "crho")
GREEKS += ("vanna", "charm", "speed", "colour", "zomma", "vomma")
OUTPUTS = ("price", *GREEKS)


def check_places(model: str, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    """A column in another place would compile, and give wrong prices."""
    shared = INPUTS + TERMS * ("curves" in inputs)
    for place, name in enumerate(inputs):
        if name in shared and shared.index(name) != place:
            raise ValueError(f"{model} has {name} out of place; the shared inputs are {shared}")
    if set(outputs) <= set(OUTPUTS) and tuple(outputs) != OUTPUTS[: len(outputs)]:
        raise ValueError(f"{model} has outputs out of place; the shared outputs are {OUTPUTS}")
