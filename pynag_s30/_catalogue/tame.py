"""The inputs that the kernels can take in double precision. docs/accuracy.md lists them too.

The limits are derived. Within them nothing overflows, and no European output exceeds 1e45 times the
density, so flushing a tiny density to zero costs less than 1e-250. tests/models/test_bounds.py
scores an option on each side of each limit.

The harmless values make an expired option, which costs a kernel next to nothing.
"""

from __future__ import annotations

from dataclasses import replace

from .schema import LARGEST, Tame
from .traded import MOST_DATES


def all_usual(low: float, high: float, harmless: float) -> Tame:
    return Tame(low, high, (low, high), harmless)


SPOT = Tame(1e-9, 1e15, usual=(1e-3, 1e15), harmless=1)
STRIKE = all_usual(1e-30, 1e30, harmless=2)
YIELD = Tame(-10, 10, usual=(-0.09, 1), harmless=0)
QUOTE = Tame(1e-270, 1e40, usual=(1e-270, 1e40), harmless=0, or_zero=True)
VARIANCE = Tame(1e-12, 1e4, usual=(1e-12, 1e4), harmless=1, or_zero=True)

RANGES = {
    "spot": SPOT,
    "forward": SPOT,
    "strike": STRIKE,
    "extreme": STRIKE,
    "level": STRIKE,
    "expiry": Tame(1e-9, 1000, usual=(1e-7, 32), harmless=0, or_zero=True),
    "rate": YIELD,
    "dividend": YIELD,
    "vol": Tame(1e-9, 100, usual=(0.007, 4.9), harmless=1, or_zero=True),
    "price": QUOTE,
    "call": QUOTE,
    "put": QUOTE,
    "payout": all_usual(0, 1e10, harmless=1),
    "rebate": all_usual(0, 1e15, harmless=0),
    "discount": all_usual(1e-30, 1e30, harmless=1),
    "jump_rate": Tame(1e-6, 1e30, usual=(1e-6, 1e30), harmless=0, or_zero=True),
    "jump_share": all_usual(0, 0.999999, harmless=0),
    "variance": VARIANCE,
    "mean_variance": Tame(0, 1e4, usual=(1e-12, 1e4), harmless=1),
    "reversion": Tame(0, 1e6, usual=(1e-12, 1e6), harmless=1),
    "vol_of_vol": Tame(0, 1e3, usual=(1e-15, 1e3), harmless=1),
    "correlation": Tame(-1, 1, usual=(-0.999, 0.999), harmless=0),
    "lower": all_usual(0, 1e30, harmless=0.5),
    "upper": all_usual(1e-30, LARGEST, harmless=2),
    **dict.fromkeys(("observations", "fixings"), all_usual(1, MOST_DATES, harmless=1)),
    **dict.fromkeys(("first_observation", "first_fixing"), all_usual(0, 1000, harmless=0)),
    "fixed_share": all_usual(0, 1, harmless=0),
    "average_so_far": all_usual(0, 1e30, harmless=1),
    "delta": Tame(-1e30, 1e30, usual=(-2, 2), harmless=0),
    "underlying": all_usual(0, 2**31 - 1, harmless=0),
}
# For a model that has no book, and so need never price an expired option.
UNEXPIRED = RANGES | {"expiry": replace(RANGES["expiry"], harmless=1)}


def lognormal(vol: str = "vol", dividend: str = "dividend") -> tuple[str, ...]:
    """A variance that is tiny but not zero, or a discount factor that is extreme."""
    variance = f"(min(spot, 1.0_wp)*({vol}))**2*expiry"
    return (
        f"min({variance}, 1.0e-18_wp - {variance}) > 0",
        f"min(rate, {dividend})*expiry < -3",
        f"max(rate, {dividend})*expiry > 100",
    )


def at_the_forward(carry: str = "rate - dividend") -> str:
    """With no time or no volatility left, Greeks can be infinite there.

    At the forward, (X - S)/(X + S) is tanh(c/2), where c is the carry to expiry. That is within
    |c|**3/24 of c/2, so a slightly wider window finds every such option without a logarithm.
    """
    c = f"(({carry})*expiry)"
    gap = f"abs(spot - strike + (spot + strike)*{c}/2)"
    window = f"(spot + strike)*(abs({c})*(0.05_wp*{c}**2 + 1.0e-14_wp) + 1.0e-27_wp)"
    return f"max(min(vol, expiry), {gap} - {window}) <= 0"


# For a model whose limits at zero volatility, before its expiry, only the wide build can give.
NO_VOLATILITY = "choose(vol > 0, 0.0_wp, expiry) > 0"


def expired_at(strike: str = "strike") -> str:
    return f"max(expiry, abs(spot - {strike})) <= 0"


# If the variance now is well above zero, Heston's other parameters may be as small as they like. If
# it is zero, they alone set the price. Under a risk aversion, the Greeks depend on their ratios.
TINY_HESTON_PARAMETERS = tuple(
    f"min({name}, {least}_wp - {name}, choose(variance > 0, 1 - aversion, 1.0_wp)) > 0"
    for name, least in {"mean_variance": 1e-12, "reversion": 1e-12, "vol_of_vol": 1e-15}.items()
)
