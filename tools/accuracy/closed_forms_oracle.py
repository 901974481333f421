"""Exact prices of the models beyond the European payoffs, each as the textbook writes it.

They are evaluated in ball arithmetic, with enough bits to survive overflow and cancellation.
The Greeks are differences of these prices, so they share no formula with the kernels.
"""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from flint import acb, arb, ctx

from .memory import remembered

# For each Greek: its sign, and the inputs by which the price is differentiated.
GREEKS = {
    "price": (1,),
    "delta": (1, "spot"),
    "gamma": (1, "spot", "spot"),
    "vega": (1, "vol"),
    "theta": (-1, "expiry"),
    "rho": (1, "rate"),
    "crho": (-1, "dividend"),
    "vanna": (1, "spot", "vol"),
    "charm": (-1, "spot", "expiry"),
    "speed": (1, "spot", "spot", "spot"),
    "colour": (-1, "spot", "spot", "expiry"),
    "zomma": (1, "spot", "spot", "vol"),
    "vomma": (1, "vol", "vol"),
}


def cdf(x: Any) -> Any:
    return (-x / arb(2).sqrt()).erfc() / 2


def vanilla(w: int, spot: arb, strike: arb, expiry: arb, vol: arb, rate: arb, dividend: arb) -> arb:
    v = vol * expiry.sqrt()
    d1 = ((spot / strike).log() + (rate - dividend) * expiry) / v + v / 2
    asset, cash = spot * (-dividend * expiry).exp(), strike * (-rate * expiry).exp()
    return w * (asset * cdf(w * d1) - cash * cdf(w * (d1 - v)))


def floating_lookback(
    w: int, spot: arb, extreme: arb, expiry: arb, vol: arb, rate: arb, dividend: arb
) -> arb:
    b, v = rate - dividend + arb(2) ** -300, vol * expiry.sqrt()  # r = q is the limit
    a1 = ((spot / extreme).log() + b * expiry) / v + v / 2
    reflected = (spot / extreme) ** (-2 * b / vol**2) * cdf(-w * (a1 - 2 * b * expiry / v))
    bracket = reflected - (b * expiry).exp() * cdf(-w * a1)
    premium = w * spot * (-rate * expiry).exp() * vol**2 / (2 * b) * bracket
    return vanilla(w, spot, extreme, expiry, vol, rate, rate - b) + premium


def geometric_asian(
    w: int, spot: arb, strike: arb, expiry: arb, vol: arb, rate: arb, dividend: arb
) -> arb:
    carry = (rate - dividend - vol**2 / 6) / 2
    return vanilla(w, spot, strike, expiry, vol / arb(3).sqrt(), rate, rate - carry)


def merton(w: int, *, jump_rate: arb, jump_share: arb, vol: arb, **rest: arb) -> arb:
    mean = jump_rate * rest["expiry"]
    middle, reach = int(float(mean)), int(14 * float(mean) ** 0.5) + 40
    total = arb(0)
    for j in range(max(0, middle - reach), middle + reach):
        weight = (j * mean.log() - mean - arb(j + 1).lgamma()).exp()
        total += weight * vanilla(
            w, vol=vol * (1 - jump_share + jump_share * j / mean).sqrt(), **rest
        )
    return total


def barrier(w: int, *, knock: str, level: arb, rebate: arb, **market: arb) -> arb:
    s, x, t, vol, r = (market[name] for name in ("spot", "strike", "expiry", "vol", "rate"))
    eta, v = 1 if knock[0] == "D" else -1, vol * t.sqrt()
    mu, ratio = (r - market["dividend"]) / vol**2 - 0.5, level / s
    asset, discount = s * (-market["dividend"] * t).exp(), (-r * t).exp()

    def legs(moneyness: arb, sign: int, power: int) -> arb:
        d = moneyness.log() / v + (1 + mu) * v
        cash = x * discount * cdf(sign * (d - v))
        return w * ratio ** (power * mu) * (asset * ratio**power * cdf(sign * d) - cash)

    a, b = legs(s / x, w, 0), legs(s / level, w, 0)
    c, d = legs(level * ratio / x, eta, 2), legs(ratio, eta, 2)
    above, below = {
        ("D", 1): (c, a - b + d),
        ("U", 1): (a, b - c + d),
        ("D", -1): (b - c + d, a),
        ("U", -1): (a - b + d, c),
    }[knock[0], w]
    knocked_in = above if x > level else below
    if knock[1] == "I":
        gap = ratio.log() / v
        survival = cdf(eta * (mu * v - gap)) - ratio ** (2 * mu) * cdf(eta * (mu * v + gap))
        return knocked_in + rebate * discount * survival
    root = acb(mu**2 + 2 * r / vol**2).sqrt()
    hit = sum(
        acb(ratio) ** (mu + each) * cdf(eta * (ratio.log() / v + each * v))
        for each in (root, -root)
    )
    return a - knocked_in + rebate * acb(hit).real


def bjerksund_stensland(
    w: int, spot: arb, strike: arb, expiry: arb, vol: arb, rate: arb, dividend: arb
) -> arb:
    """Bjerksund and Stensland (2002), and never under the European or the intrinsic value."""
    least = vanilla(w, spot, strike, expiry, vol, rate, dividend).max(w * (spot - strike))
    s, x, r, q = (spot, strike, rate, dividend) if w > 0 else (strike, spot, dividend, rate)
    b, early = r - q, (arb(5).sqrt() - 1) / 2 * expiry
    if not (q > 0 and b * expiry + 2 * vol * expiry.sqrt() > 0):
        return least
    beta = 0.5 - b / vol**2 + ((b / vol**2 - 0.5) ** 2 + 2 * r / vol**2).sqrt()
    low, high = x.max(r / q * x), beta / (beta - 1) * x
    i1, i2 = (
        high - (high - low) * (-(b * u + 2 * vol * u.sqrt()) * x * x / ((high - low) * low)).exp()
        for u in (early, expiry)
    )
    if s >= i2:
        return least

    def term(amount: arb, power: Any, bound: arb, time: arb) -> arb:
        drift, kappa = b + (power - 0.5) * vol**2, 2 * b / vol**2 + 2 * power - 1
        amount *= ((-r + power * b + power * (power - 1) * vol**2 / 2) * time).exp() * s**power

        def under(ratio: arb, when: arb, sign: int = 1) -> arb:
            return -(ratio.log() + sign * drift * when) / (vol * when.sqrt())

        if time is early:
            reflected = (i2 / s) ** kappa * cdf(under(i2**2 / (s * bound), time))
            return amount * (cdf(under(s / bound, time)) - reflected)
        rho, first, mirrored = (early / time).sqrt(), s / i1, i2**2 / (s * i1)
        parts = [
            (arb(1), under(first, early), s, rho),
            (-((i2 / s) ** kappa), under(mirrored, early), i2**2 / s, rho),
            (-((i1 / s) ** kappa), under(first, early, -1), i1**2 / s, -rho),
            ((i1 / i2) ** kappa, under(mirrored, early, -1), s * i1**2 / i2**2, -rho),
        ]
        return sum(_bivariate(amount * k, e, under(f / bound, time), c) for k, e, f, c in parts)

    alpha1, alpha2, one = (i1 - x) * i1**-beta, (i2 - x) * i2**-beta, arb(1)
    price = alpha2 * s**beta - term(alpha2, beta, i2, early)
    price += term(alpha1, beta, i1, early) - term(alpha1, beta, i1, expiry)
    for amount, power in ((one, 1), (-x, 0)):
        price += term(amount, power, i2, early) - term(amount, power, i1, early)
        price += term(amount, power, i1, expiry) - term(amount, power, x, expiry)
    return price.max(least)


def _bivariate(amount: arb, a: arb, b: arb, rho: arb) -> arb:
    """amount P(X < a, Y < b), integrated over X to 1e-20."""
    sine = (1 - rho * rho).sqrt()

    def integrand(y: acb, _analytic: bool) -> acb:
        return amount * (-y * y / 2).exp() * cdf((b - rho * y) / sine) / (2 * arb.pi()).sqrt()

    if abs(amount) * cdf(a.min(b)) < 1e-20:
        return arb(0)
    peak = a.min((rho * b).mid() if b < 0 else arb(0)).mid()
    with ctx.workprec(128):
        return acb.integral(
            integrand, peak - 12, a.min(peak + 12).mid(), abs_tol=1e-20, rel_tol=1e-20
        ).real


@remembered
def exact(
    price: Callable[..., arb],
    inputs: Mapping[str, Any],
    outputs: Mapping[str, Any] = GREEKS,
    step_bits: int = 60,
) -> dict[str, float]:
    """The outputs of one contract, given as a book takes it."""
    ctx.prec = 700 if price is floating_lookback else 320
    step, w = arb(2) ** -step_bits, 1 if inputs["kind"] == "C" else -1
    fixed = {k: v if isinstance(v, str) else arb(v) for k, v in inputs.items() if k != "kind"}

    @cache
    def derivative(by: tuple[str, ...], moves: tuple[tuple[str, int], ...] = ()) -> arb:
        if not by:
            return price(w, **fixed | {name: fixed[name] + k * step for name, k in moves})
        moved = dict(moves)
        up, down = (
            derivative(by[1:], tuple(sorted((moved | {by[0]: moved.get(by[0], 0) + k}).items())))
            for k in (1, -1)
        )
        return (up - down) / (2 * step)

    balls = {name: sign * derivative(tuple(by)) for name, (sign, *by) in outputs.items()}
    if not all(ball.rad() < 1e-15 * max(1, abs(ball.mid())) for ball in balls.values()):
        raise ArithmeticError(f"too few bits at {inputs}")
    return {name: float(ball) for name, ball in balls.items()}
