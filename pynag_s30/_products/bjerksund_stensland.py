"""NAG's approximation of an American option."""

from __future__ import annotations

from .._catalogue import routines as nag
from .._catalogue.families import lognormal_model
from .._catalogue.inputs import CONTRACT, EXPIRY, UNEXPIRED, VOL, instead_of

MODEL = lognormal_model(
    "bjerksund_stensland",
    (*instead_of(EXPIRY, UNEXPIRED, CONTRACT), VOL),
    outputs=("price",),
    finds_wild=True,
    costs=(100, 100),
    best_lanes=16,
    has_book=False,
)

S30QCF = nag.Routine(
    "s30qcf",
    "opt_amer_bs_price",
    "American options, by Bjerksund and Stensland's approximation",
    MODEL,
    nag.signature("calput m n x s t sigma r q p ldp"),
)
