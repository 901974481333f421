"""The errors of contracts with listed dates, windows, cash dividends and curves, on seeded ones."""

import math
from collections.abc import Callable, Iterator

import numpy as np

import pynag_s30

from . import american, asian_oracle, curves, dividends_oracle, events_oracle, traded
from .closed_forms import Contract
from .memory import remembered
from .traded import GREEK_LIMIT, PRICE_LIMIT, SPOT

# An American's are over the strike, and its Greeks' as with cash dividends.
AMERICAN_LIMITS = 3e-6, 1e-2

# The books of each suite, and the terms that it draws.
_CORRIDORS, _BINARIES = (
    ("barrier", "double_barrier", "touch"),
    ("cash_or_nothing", "asset_or_nothing"),
)
SUITES = {
    "listed dates": (_CORRIDORS, ("dates",)),
    "windows": (_CORRIDORS, ("window",)),
    "continuous, with dividends": (_CORRIDORS, ("dividends",)),
    "continuous, on curves": (_CORRIDORS, ("curves",)),
    "dates, dividends and curves": (_CORRIDORS, ("dates", "dividends", "curves")),
    "windows, dividends and curves": (_CORRIDORS, ("window", "dividends", "curves")),
    "binaries, with dividends": (_BINARIES, ("dividends",)),
    "Europeans, with dividends and curves": (("vanilla", *_BINARIES), ("dividends", "curves")),
    "Europeans, on curves": (("vanilla", *_BINARIES), ("curves",)),
    "Asians, on curves": (("arithmetic_asian",), ("curves",)),
    "Americans, on curves": (("american",), ("curves",)),
    "Americans, with dividends and curves": (("american",), ("dividends", "curves")),
}
_FLAT_SUITES = {"barrier": "barrier on dates", "double_barrier": "double barrier", "touch": "touch"}


def draw(suite: str, rng: np.random.Generator) -> tuple[str, Contract]:
    """A flat contract as `traded` draws it, with these terms added."""
    books, terms = SUITES[suite]
    book = str(rng.choice(books))
    if book == "arithmetic_asian":
        contract = traded.draw(str(rng.choice(list(traded.SUITES)[:3])), rng)
    else:
        contract = traded.draw(_FLAT_SUITES.get(book, "double barrier"), rng)
    unwanted = {"observations", "first_observation"}
    unwanted |= set() if book in _CORRIDORS else {"knock", "lower", "upper"}
    contract = {name: value for name, value in contract.items() if name not in unwanted}
    contract |= {"payout": SPOT} if book == "cash_or_nothing" else {}
    if book == "american":  # as its oracle needs
        contract["vol"] = min(contract["vol"], 1 / math.sqrt(contract["expiry"]))
    for name in terms:
        contract = _TERMS[name](contract, rng)
    return book, contract


def _with_dates(contract: Contract, rng: np.random.Generator) -> Contract:
    gaps = rng.choice([1, 1, 1, 1, 3, 0.1, 10], rng.integers(1, 30))
    gaps[0] *= rng.choice([1, 1, 1e-3])
    times = np.cumsum(gaps) / gaps.sum() * rng.choice([1, 0.9]) * contract["expiry"]
    return contract | {"observation_times": list(np.minimum(times, contract["expiry"]))}


def _with_a_window(contract: Contract, rng: np.random.Generator) -> Contract:
    ends = np.sort(rng.uniform(0, 1, 2)) * contract["expiry"]
    window = dict(zip(("first_observation", "last_observation"), ends, strict=True))
    window.pop(str(rng.choice([*window, "neither"])), None)
    return contract | window


def _with_dividends(contract: Contract, rng: np.random.Generator) -> Contract:
    """The first may be a moment away, and take the spot to a level. The last may be on a watch or
    the expiry, and one may be a special."""
    expiry, count = contract["expiry"], rng.integers(1, 6)
    times = np.sort(rng.uniform(0.02, 0.98, count)) * expiry
    times[0] *= rng.choice([1, 1, 1, 1e-3])
    if rng.uniform() < 0.3:
        times[-1] = contract.get("observation_times", [expiry])[-1]
    width = contract["vol"] * math.sqrt(expiry)
    amounts = SPOT * rng.uniform(0.1, 1, count) * min(0.02, width)
    amounts[rng.integers(count)] *= rng.choice([1, 1, 1, 1 + min(40 * width, 14)])
    lower = contract.get("lower", contract.get("level", 0))
    if 0.7 * SPOT < lower < SPOT and rng.uniform() < 0.3:
        amounts[0] = (SPOT - lower) * (1 - rng.uniform(-1, 2) * (times[0] / expiry) ** 0.5 / 4)
    return contract | {"cash_dividends": sorted(dict(zip(times, amounts, strict=True)).items())}


def _with_curves(contract: Contract, rng: np.random.Generator) -> Contract:
    """Forwards wander, and a short piece may have an earnings day's variance, or a weekend's."""
    count = rng.integers(2, 9)
    is_short = (rng.uniform(size=count) < 0.3) & (np.arange(count) % 2 == rng.integers(2))
    lengths = np.where(is_short, 0.05, 1) * rng.uniform(0.3, 1, count)
    lengths *= contract["expiry"] * rng.uniform(0.7, 1.3) / lengths.sum()
    ratios = np.where(is_short, rng.choice([20, 0.02], count), rng.uniform(0.4, 1.6, count))
    forwards = {
        "vol": contract["vol"] ** 2 * ratios / np.average(ratios, weights=lengths),
        "rate": contract["rate"] + rng.uniform(-0.03, 0.03, count),
        "dividend": contract["dividend"] + rng.uniform(-0.03, 0.03, count),
    }
    forwards.pop(str(rng.choice([*forwards, "none", "none"])), None)
    lengths[0] = min(lengths[0], 5)  # a longer wait would look like days
    times = np.cumsum(lengths)
    table = {
        name: list((np.cumsum(each * lengths) / times) ** (1 / curves.QUOTES[name]))
        for name, each in forwards.items()
    }
    rest = {name: value for name, value in contract.items() if name not in table}
    return rest | {"curves": {"time": list(times)} | table}


_TERMS = {
    "dates": _with_dates,
    "window": _with_a_window,
    "dividends": _with_dividends,
    "curves": _with_curves,
}


def _first_event(contract: Contract) -> float:
    times = [contract["expiry"], *contract.get("curves", {"time": []})["time"]]
    times += [time for time, _ in contract.get("cash_dividends", ())]
    times += [*contract.get("observation_times", ()), *contract.get("fixing_times", ())]
    times += [contract.get(name, 0) for name in ("first_observation", "last_observation")]
    return float(min(time for time in [*times, contract.get("first_fixing", 0)] if time > 0))


@remembered
def exact(book: str, contract: Contract, greeks: bool) -> dict[str, float]:
    """The Greeks are differences of the oracle's price."""
    contract = traded.with_listed_fixings(contract)
    if book == "american":
        nodes = dividends_oracle.fine_nodes(contract)
        return dividends_oracle.exact({"cash_dividends": []} | contract, greeks, nodes=nodes)

    def prices(changed: Contract, spots: object = (SPOT,)) -> np.ndarray:
        if book == "arithmetic_asian":
            return asian_oracle.prices(changed, np.array(spots))
        return events_oracle.prices(book, changed, np.array(spots))

    price = float(prices(contract)[0])
    if not greeks:
        return {"price": price}

    def slope(moved: Callable[[float], Contract], step: float) -> float:
        """It is one-sided, since a variance may have no room to fall, or a date to come nearer."""
        once, twice = (prices(moved(k * step))[0] - price for k in (1, 2))
        return float(4 * once - twice) / (2 * step)

    expiry, first = contract["expiry"], _first_event(contract)
    width, early_width = np.sqrt(curves.totals(contract, [expiry, first])[0])
    early_width = early_width or width / 100
    levels = [contract[name] for name in ("level", "lower", "upper") if name in contract]
    step = min([0.1 * SPOT * min(early_width, 0.1), *(abs(each - SPOT) / 4 for each in levels)])
    if levels and "observation_times" not in contract:  # the drift presses a layer on each level
        _, rate, dividend = curves.totals(contract, expiry)
        step = min(step, 0.05 * SPOT * width**2 / abs(rate - dividend))
    step = max(step, 0.02 * SPOT * min(width, 0.3)) if book == "arithmetic_asian" else step
    around = prices(contract, SPOT + step * np.arange(-3, 4))
    by_rate = 2e-4 * min(width, 1) / expiry
    by_vol = (2e-4 if book == "arithmetic_asian" else 1e-5) * width / expiry**0.5
    found = {
        "price": price,
        "delta": around @ [-1, 9, -45, 0, 45, -9, 1] / (60 * step),
        "gamma": around @ [2, -27, 270, -490, 270, -27, 2] / (180 * step**2),
        "vega": slope(lambda h: curves.shifted(contract, "vol", h), by_vol),
        "rho": slope(lambda h: curves.shifted(contract, "rate", h), by_rate),
        "crho": -slope(lambda h: curves.shifted(contract, "dividend", h), by_rate),
    }
    if levels and first < 1e-3 * expiry:  # a difference in time would be mostly noise
        variance, rate, dividend = curves.totals(contract, first) / first
        moves = (rate - dividend) * SPOT * found["delta"] + variance * SPOT**2 * found["gamma"] / 2
        found["theta"] = rate * price - moves
    elif contract.get("first_fixing") != 0:  # a running average has no such theta
        starts = SPOT - np.array([0, *(cash for _, cash in contract.get("cash_dividends", ())[:1])])
        nearest = np.abs(np.log(np.outer(levels, 1 / starts[starts > 0]))).min(initial=1)
        smooth_time = max(first, min(expiry / 30, first * (nearest / early_width) ** 2 / 10))
        found["theta"] = -slope(lambda h: curves.earlier(contract, h), 1e-3 * smooth_time)
    return {name: float(value) for name, value in found.items()}


def usual_sizes(book: str, contract: Contract, right: dict[str, float]) -> dict[str, float]:
    """As in `traded`, beside the flat market with the same totals."""
    variance, rate, dividend = curves.totals(contract, contract["expiry"]) / contract["expiry"]
    flat = {"vol": variance**0.5, "rate": rate, "dividend": dividend, "expiry": contract["expiry"]}
    sizes = traded.usual_sizes(book in ("touch", *_BINARIES), flat, right)
    return sizes | ({"price": contract["strike"]} if book == "american" else {})


def errors(book: str, contract: Contract, greeks: bool) -> dict[str, float]:
    got, right = getattr(pynag_s30, book)(**contract), exact(book, contract, greeks)
    sizes = usual_sizes(book, contract, right)
    return {name: abs(got[name] - right[name]) / sizes[name] for name in right}


def limits(suite: str) -> tuple[float, float]:
    return AMERICAN_LIMITS if suite.startswith("Americans") else (PRICE_LIMIT, GREEK_LIMIT)


def worst(suite: str, count: int, seed: int) -> tuple[float, float, float]:
    rng = np.random.default_rng([seed, list(SUITES).index(suite)])
    return american.summary([errors(*draw(suite, rng), k % 4 == 0) for k in range(count)])


def rows(count: int, seed: int) -> Iterator[tuple[bool, str]]:
    for suite in SUITES:
        found = worst(suite, count // 30, seed)
        figures = " | ".join(f"{each:.1e}" for each in found)
        is_within = all(np.less_equal(found[:2], limits(suite)))
        yield is_within, f"| {suite} | {count // 30:,} | {figures} |"
