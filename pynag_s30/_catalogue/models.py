"""The models: the inputs that each kernel reads, what a book may put in them, and the outputs."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from . import tame, traded
from .schema import BELOW_ONE, LARGEST, LEAST_POSITIVE, Choice, Model, Option, Relation, Rule
from .shared_columns import OUTPUTS as PRICE_AND_GREEKS

SIDE = Choice(
    "Nag_CallPut",
    "option",
    (
        Option(1, "C", "Nag_Call", 2190, ("call",), in_books_only=("calls", "ce", 1)),
        Option(-1, "P", "Nag_Put", 2191, ("put",), in_books_only=("puts", "pe", -1)),
    ),
    "'C', 'call', 'calls', 'CE' or 1, or 'P', 'put', 'puts', 'PE' or -1, in any case",
)
KNOCK = Choice(
    "Nag_Barrier",
    "type",
    (
        Option(1, "DI", "Nag_DownandIn", 2200, ("down-and-in",)),
        Option(2, "DO", "Nag_DownandOut", 2201, ("down-and-out",)),
        Option(3, "UI", "Nag_UpandIn", 2202, ("up-and-in",)),
        Option(4, "UO", "Nag_UpandOut", 2203, ("up-and-out",)),
    ),
    "'down-and-in', 'down-and-out', 'up-and-in' or 'up-and-out', or 'DI', 'DO', 'UI' or 'UO'",
)
POSITIVE = Rule(LEAST_POSITIVE, LARGEST, "finite and above 0")
NOT_NEGATIVE = Rule(0, LARGEST, "finite and at least 0")
FINITE = Rule(-LARGEST, LARGEST, "finite")
YIELD = Rule(-LARGEST, LARGEST, "finite, and at least -700 when multiplied by expiry")
# It divides, because the product could overflow, and a caller may trap on that.
FINITE_DISCOUNTS = tuple(
    Relation(name, f"{name} < -700/max(expiry, 3.8939e-306_wp)", YIELD.text, if_usual=False)
    for name in ("rate", "dividend")
)

# A longer one must be a date, such as 20270319 or a spreadsheet's 46465.
EXPIRY = Rule(0, 1000, "in years, from 0 to 1,000, and not a date's number")

CONTRACT: dict[str, Rule | Choice] = {
    "kind": SIDE,
    "spot": POSITIVE,
    "strike": POSITIVE,
    "expiry": EXPIRY,
    "rate": YIELD,
    "dividend": YIELD,
}
LOGNORMAL = {**CONTRACT, "vol": NOT_NEGATIVE}
# A model that gains an input takes it last, where a job that an old pickle holds can leave it out.
ON_FORWARD = {"on_forward": FINITE}
EUROPEAN = {**LOGNORMAL, **ON_FORWARD}

# Most models have these rules for their rows.
lognormal_model = partial(
    Model,
    relations=FINITE_DISCOUNTS,
    tame=tame.RANGES,
    wild_if=(*tame.lognormal(), tame.at_the_forward()),
)
_WITH_ANY_VOL = tame.lognormal(vol="1.0_wp")
_NEEDS_VOLATILITY = (*tame.lognormal(), tame.NO_VOLATILITY)

_quickest_model = partial(
    lognormal_model, best_lanes=8, has_price_sweep=True, has_lone_copy=True, has_narrow_copy=True
)

VANILLA = _quickest_model("vanilla", EUROPEAN, PRICE_AND_GREEKS)
CASH_OR_NOTHING = _quickest_model(
    "cash_or_nothing", {**EUROPEAN, "payout": NOT_NEGATIVE}, PRICE_AND_GREEKS
)
ASSET_OR_NOTHING = _quickest_model("asset_or_nothing", EUROPEAN, PRICE_AND_GREEKS)
QUOTED = {**CONTRACT, "price": FINITE}
# S30ACF sets `as_nag`. It takes any expiry, and gives 0 for a volatility that is undetermined.
IMPLIED_VOL = lognormal_model(
    "implied_vol",
    {**QUOTED, "expiry": NOT_NEGATIVE, "as_nag": FINITE},
    ("vol", "status"),
    relations=(
        *FINITE_DISCOUNTS,
        Relation(
            "expiry", f"expiry > {EXPIRY.high} .and. as_nag == 0", EXPIRY.text, if_usual=False
        ),
    ),
    fixed_in_books={"as_nag": 0},
    wild_if=_WITH_ANY_VOL,
    costs=(8, 8),
    best_lanes=16,
)

FLOATING_LOOKBACK = lognormal_model(
    "floating_lookback",
    {name.replace("strike", "extreme"): rule for name, rule in EUROPEAN.items()},
    PRICE_AND_GREEKS,
    relations=(
        *FINITE_DISCOUNTS,
        Relation(
            "extreme",
            "kind*(spot - extreme) < 0",
            "at most spot for a call, and at least spot for a put",
        ),
    ),
    wild_if=(*_NEEDS_VOLATILITY, tame.expired_at("extreme")),
    costs=(3, 60),
)
BARRIER = lognormal_model(
    "barrier",
    {**LOGNORMAL, "knock": KNOCK, "level": POSITIVE, "rebate": NOT_NEGATIVE, **ON_FORWARD},
    PRICE_AND_GREEKS,
    wild_if=(*_NEEDS_VOLATILITY, tame.expired_at()),
    costs=(2, 60),
    best_lanes=8,
)
_DIVIDEND_OF_THE_AVERAGE = "(rate + dividend)/2 + vol**2/12"
GEOMETRIC_ASIAN = lognormal_model(
    "geometric_asian",
    EUROPEAN,
    PRICE_AND_GREEKS,
    wild_if=(
        *tame.lognormal("vol/sqrt(3.0_wp)", _DIVIDEND_OF_THE_AVERAGE),
        f"{_DIVIDEND_OF_THE_AVERAGE} > 10",
        tame.at_the_forward("(rate - dividend)/2"),
    ),
)
MERTON = lognormal_model(
    "merton",
    {
        **LOGNORMAL,
        "jump_rate": NOT_NEGATIVE,
        "jump_share": Rule(0, BELOW_ONE, "at least 0 and below 1"),
        **ON_FORWARD,
    },
    PRICE_AND_GREEKS,
    # At expiry no jump is left to price, but the Greeks in time still count the first one.
    wild_if=(*_NEEDS_VOLATILITY, "expiry < merge(1.0e-9_wp, 0.0_wp, greeks)"),
    costs=(20, 50),
    has_costly_expiries=True,
)
BJERKSUND_STENSLAND = lognormal_model(
    "bjerksund_stensland",
    LOGNORMAL,
    ("price",),
    tame=tame.UNEXPIRED,
    finds_wild=True,
    costs=(100, 100),
    best_lanes=16,
    has_book=False,
)

# `underlying` is the offset of the row's own schedule in the table `cash_dividends`.
SCHEDULES = {"underlying": FINITE, "cash_dividends": FINITE}
VANILLA_WITH_DIVIDENDS = lognormal_model(
    "vanilla_with_dividends",
    {**LOGNORMAL, **SCHEDULES},
    PRICE_AND_GREEKS[:7],
    date_costs=(1500, 6000),
    best_lanes=8,
    may_miss=True,
    ends_with_table=True,
    limits=(
        "with a cash dividend, vol*sqrt(expiry) must be at most 8",
        "with a cash dividend, rate*expiry and dividend*expiry must be from -3 to 12",
        "the cash dividends may empty the stock, and the strike is too small beside them",
    ),
)
IMPLIED_VOL_WITH_DIVIDENDS = replace(
    VANILLA_WITH_DIVIDENDS,
    name="implied_vol_with_dividends",
    inputs={**QUOTED, **SCHEDULES},
    outputs=IMPLIED_VOL.outputs,
    wild_if=_WITH_ANY_VOL,
    costs=IMPLIED_VOL.costs,
    date_costs=(3000, 3000),
)
AMERICAN = replace(
    VANILLA_WITH_DIVIDENDS, name="american", inputs={**EUROPEAN, **SCHEDULES}, costs=(600, 700)
)
AMERICAN_IMPLIED_VOL = replace(
    IMPLIED_VOL_WITH_DIVIDENDS, name="american_implied_vol", costs=(1800, 1800)
)
IMPLIED_FORWARD = replace(
    VANILLA_WITH_DIVIDENDS,
    name="implied_forward",
    inputs={
        "call": FINITE,
        **{name: CONTRACT[name] for name in ("spot", "strike", "expiry", "rate")},
        "put": FINITE,
        **SCHEDULES,
    },
    outputs=("forward", "dividend", "vol", "status"),
    relations=FINITE_DISCOUNTS[:1],
    wild_if=tame.lognormal(vol="1.0_wp", dividend="rate"),
    costs=(12, 12),
    date_costs=(10000, 10000),
)
AMERICAN_IMPLIED_FORWARD = replace(
    IMPLIED_FORWARD, name="american_implied_forward", costs=(7000, 7000)
)

_OF_HESTON_ROUTINES: tuple[str, ...] = ("vanna", "charm", "speed", "zomma", "vomma")
_OF_HESTON_ROUTINES += ("d_strike", "d_dividend", "d_aversion")
HESTON = lognormal_model(
    "heston",
    {
        **CONTRACT,
        **dict.fromkeys(("variance", "mean_variance", "reversion", "vol_of_vol"), NOT_NEGATIVE),
        "correlation": Rule(-1, 1, "from -1 to 1"),
        "aversion": FINITE,
        **ON_FORWARD,
    },
    (
        *("price", "delta", "gamma", "theta", "rho", "crho", "d_variance", "d_mean_variance"),
        *("d_reversion", "d_vol_of_vol", "d_correlation", *_OF_HESTON_ROUTINES),
    ),
    wild_if=(*_WITH_ANY_VOL, tame.expired_at(), *tame.TINY_HESTON_PARAMETERS),
    costs=(100, 200),
    may_miss=True,
    integrates=True,
    grouped_by=("expiry", "variance", "mean_variance", "reversion", "vol_of_vol", "correlation"),
    fixed_in_books={"aversion": 1},  # which gives the plain model
    not_in_books=_OF_HESTON_ROUTINES,
)
HESTON_TERM = Model(
    "heston_term",
    dict.fromkeys(
        (
            *("kind", "forward", "strike", "expiry", "discount", "variance"),
            *("pieces", "lengths", "alphas", "lambdas", "rhos", "levels"),
        ),
        FINITE,
    ),
    ("price",),
    tame=tame.UNEXPIRED,
    wild_if=("min(forward, 1.0_wp)**2*expiry < 1.0e-18_wp",),
    costs=(100, 100),
    may_miss=True,
    integrates=True,
    has_book=False,
)

_traded_model = partial(
    lognormal_model,
    outputs=PRICE_AND_GREEKS[:7],
    wild_if=_WITH_ANY_VOL,
    costs=(1000, 5000),
    takes_one_row=True,
    limits=(
        "vol*sqrt(expiry) must be at most 12",
        "rate*expiry and dividend*expiry must be from -10 to 100",
        "its dates are so close, for its volatility, that it would take too long; give fewer",
    ),
)
ARITHMETIC_ASIAN = _traded_model(
    "arithmetic_asian",
    {**EUROPEAN, **traded.FIXINGS},
    relations=(*FINITE_DISCOUNTS, *traded.OF_FIXINGS),
    unneeded_if=traded.UNNEEDED_IN_AN_ASIAN,
    date_costs=(500, 2500),
    ends_with_table=True,
)
BARRIER_ON_DATES = _traded_model(
    "barrier_on_dates",
    {**BARRIER.inputs, **traded.OBSERVATIONS},
    relations=(*FINITE_DISCOUNTS, *traded.OF_OBSERVATIONS),
)
_OF_CORRIDORS = (*FINITE_DISCOUNTS, *traded.OF_LEVELS, *traded.OF_OBSERVATIONS)
DOUBLE_BARRIER = _traded_model(
    "double_barrier",
    {**EUROPEAN, "knock": traded.choice_of("in", "out"), **traded.LEVELS, **traded.OBSERVATIONS},
    relations=_OF_CORRIDORS,
)
TOUCH = _traded_model(
    "touch",
    {name.replace("strike", "payout"): rule for name, rule in EUROPEAN.items()}
    | {"kind": traded.choice_of("no-touch", "one-touch", "one-touch-at-hit")}
    | {"payout": NOT_NEGATIVE, **traded.LEVELS, **traded.OBSERVATIONS},
    relations=_OF_CORRIDORS,
)
_CONVENTIONS = "spot", "forward", "premium-adjusted spot", "premium-adjusted forward"
STRIKE_FROM_DELTA = lognormal_model(
    "strike_from_delta",
    {name.replace("strike", "delta"): rule for name, rule in LOGNORMAL.items()}
    | {"delta": FINITE, "convention": traded.choice_of(*_CONVENTIONS), **ON_FORWARD},
    ("strike", "status"),
    relations=(
        *FINITE_DISCOUNTS,
        # A spot delta needs the foreign rate, which a forward does not give.
        *(
            Relation("convention", f"on_forward > 0 .and. convention == {code}", "of a forward")
            for code, word in enumerate(_CONVENTIONS, 1)
            if word.endswith("spot")
        ),
    ),
    wild_if=(*_WITH_ANY_VOL, "vol**2*expiry > 100"),
    costs=(100, 100),
    takes_one_row=True,
)

# A model's number in the core is its place here, from 1.
MODELS = [each for each in list(globals().values()) if isinstance(each, Model)]
