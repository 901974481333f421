"""The walk under a volatility that depends on the spot, where the price is known exactly."""

import pytest
from generate.sources import modules_for, with_those_it_uses
from helpers import ROOT, run
from libraries import PROGRAMS

from pynag_s30 import barrier

pytestmark = pytest.mark.compiler


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    folder, modules = tmp_path_factory.mktemp("smile"), modules_for("generic", 1)
    needed = with_those_it_uses("s30_walk", modules)
    (folder / "walk.f90").write_text("\n".join(modules[name] for name in needed))
    sources = ROOT / "fortran/core/base/s30_kinds.f90", "walk.f90", PROGRAMS / "walk_on_a_smile.f90"
    run(["gfortran", "-fcheck=all", "-ffpe-trap=invalid,zero,overflow", *sources], cwd=folder)
    return folder / "a.out"


@pytest.mark.parametrize("dates", [0, 12, 50])
@pytest.mark.parametrize(
    ("strike", "level", "vol"), [(1, 0.8, 0.12), (0.7, 0.95, 0.2), (1.3, 0.6, 0.1)]
)
def test_a_shifted_lognormal_is_the_flat_price_with_every_level_raised(
    program, strike, level, vol, dates
):
    price, delta, gamma = map(
        float, run([program], input=f"{strike} {level} {vol**2} {dates}").stdout.split()
    )
    raised = {"spot": 2, "strike": strike + 1, "level": level + 1, "observations": dates or None}
    right = barrier("C", knock="DO", expiry=1, vol=vol, rate=0, **raised)
    assert price == pytest.approx(right["price"], abs=1e-7)
    assert [delta, gamma] == pytest.approx([right["delta"], right["gamma"]], abs=1e-4)
