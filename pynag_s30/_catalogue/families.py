"""What whole families of models share: their rules, their wild rows and their limits."""

from __future__ import annotations

from functools import partial

from .inputs import YIELD
from .schema import Model, Relation
from .shared_columns import OUTPUTS

# It divides, because the product could overflow, and a caller may trap on that.
FINITE_DISCOUNTS = tuple(
    Relation(name, f"{name} < -700/max(expiry, 3.8939e-306_wp)", YIELD.text, if_usual=False)
    for name in ("rate", "dividend")
)
OF_CURVES = (*FINITE_DISCOUNTS, Relation("underlying", "curve < 0", "a stock that is in curves"))


def extreme_market(vol: str = "vol", dividend: str = "dividend") -> tuple[str, ...]:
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


def expired_at(strike: str = "strike") -> str:
    return f"max(expiry, abs(spot - {strike})) <= 0"


WITH_ANY_VOL = extreme_market(vol="1.0_wp")

# For a model whose limits at zero volatility, before its expiry, only the wide build can give.
NEEDS_VOLATILITY = (*extreme_market(), "choose(vol > 0, 0.0_wp, expiry) > 0")

lognormal_model = partial(
    Model,
    outputs=OUTPUTS,
    relations=FINITE_DISCOUNTS,
    wild_if=(*extreme_market(), at_the_forward()),
)

# The three payoffs whose speed matters most.
core_model = partial(
    lognormal_model,
    best_lanes=8,
    has_price_sweep=True,
    has_lone_copy=True,
    has_narrow_copy=True,
    moves_spot=True,
)

# One whose outputs end with crho, unless vanna or vomma is named.
_to_crho = partial(
    lognormal_model,
    not_in_books=("charm", "speed", "colour", "zomma"),
    only_if_named=("vanna", "vomma"),
)

skewed_binary = partial(
    _to_crho,
    costs=(4, 6),
    best_lanes=8,
    limits=("its skew is impossible, since the price would be under 0 or over all that it pays",),
)

# One that takes cash dividends.
lattice_model = partial(
    _to_crho,
    date_costs=(1500, 6000),
    best_lanes=8,
    may_miss=True,
    limits=(
        "with a cash dividend, vol*sqrt(expiry) must be at most 8",
        "with a cash dividend, rate*expiry and dividend*expiry must be from -3 to 12",
        "the cash dividends may empty the stock, and the strike is too small beside them",
    ),
)

# One that takes dates or curves, and prices a row at a time.
traded_model = partial(
    _to_crho,
    relations=OF_CURVES,
    wild_if=WITH_ANY_VOL,
    costs=(1000, 5000),
    takes_one_row=True,
    limits=(
        "vol*sqrt(expiry) must be at most 12",
        "rate*expiry and dividend*expiry must be from -10 to 100",
        "its volatility is so low, beside its drift or between its dates, that it would take too "
        "long",
    ),
)

# A European on those terms has its closed form, unless a cash dividend comes before its expiry.
european_on_terms = partial(traded_model, costs=(100, 100), date_costs=(500, 2500), finds_wild=True)
