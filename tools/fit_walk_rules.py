"""The constants of the walk: the nodes of a cell, and the rational function of a time step."""

from mpmath import mp, mpc, mpf

DEGREE = 8
POLE_PAIRS = 4

# A step's eigenvalues lie within the parabola SHIFT - k**2/2 + i LEAN k. s30_walk_plan keeps them
# so.
SHIFT, LEAN = mpf("0.1"), mpf("0.5")


def lobatto_rule() -> tuple[list[mpf], list[mpf]]:
    """The Gauss-Lobatto nodes from -1 to 1, and their weights."""
    inner = mp.gauss_quadrature(DEGREE - 1, "jacobi", 1, 1)[0]
    nodes = [mpf(-1), *(mp.chop(each, 1e-40) for each in inner), mpf(1)]
    return nodes, [2 / (DEGREE * (DEGREE + 1) * mp.legendre(DEGREE, x) ** 2) for x in nodes]


def parabola(count: int) -> list[mpc]:
    """Its upper half. The points are densest where exp bends, and run far out along its tail."""
    places = (5 * mp.tan(mp.pi / 2 * mpf("0.99") * k / (count - 1)) for k in range(count))
    return [mpc(SHIFT - k * k / 2, LEAN * k) for k in places]


def importance(z: mpc) -> mpf:
    """Errors near z = 0 add up over the steps, while the others die away."""
    return 1 / min(abs(z), 1)


def fit_step() -> tuple[list[mpc], list[mpc]]:
    """Poles p and residues c, for which exp(z) is half the sum of c/(p - z) and its conjugate.

    We fit P/Q, with P(0) = Q(0) = 1, by reweighted linear least squares. Each round gives more
    weight to the points that err most, which leads towards the least worst error.
    """
    points, order = parabola(90), 2 * POLE_PAIRS
    powers = [[z**k for k in range(1, order + 1)] for z in points]
    emphasis, bottom = [mpf(1)] * len(points), [mpf(1), *[mpf(0)] * order]
    for round in range(14):
        rows = []
        for z, own, weight in zip(points, powers, emphasis, strict=True):
            growth, divisor = mp.exp(z), mp.polyval(bottom[::-1], z) if round else (1 - z / 8) ** 8
            row = [*own[:-1], *(-growth * each for each in own), growth - 1]
            scale = mp.sqrt(weight) * importance(z) / abs(divisor)
            rows += [[scale * part(each) for each in row] for part in (mp.re, mp.im)]
        *columns, right = zip(*rows, strict=True)
        normal = mp.matrix([[mp.fdot(a, b) for b in columns] for a in columns])
        solution = list(mp.lu_solve(normal, [mp.fdot(each, right) for each in columns]))
        top, bottom = [mpf(1), *solution[: order - 1]], [mpf(1), *solution[order - 1 :]]
        if round >= 3:
            fitted = (mp.polyval(top[::-1], z) / mp.polyval(bottom[::-1], z) for z in points)
            errors = (
                abs(f - mp.exp(z)) * importance(z) for f, z in zip(fitted, points, strict=True)
            )
            emphasis = [weight * error for weight, error in zip(emphasis, errors, strict=True)]
            emphasis = [each / max(emphasis) + mpf("1e-6") for each in emphasis]

    roots = mp.polyroots(bottom[::-1], maxsteps=200, extraprec=200)
    poles = sorted((each for each in roots if each.imag > 0), key=mp.im)
    slopes = (mp.polyval(bottom[::-1], each, derivative=True)[1] for each in poles)
    return poles, [-2 * mp.polyval(top[::-1], p) / s for p, s in zip(poles, slopes, strict=True)]


def step_error(poles: list[mpc], residues: list[mpc], z: mpc) -> mpf:
    terms = (
        c / (p - z) + c.conjugate() / (p.conjugate() - z)
        for p, c in zip(poles, residues, strict=True)
    )
    return abs(sum(terms) / 2 - mp.exp(z)) * importance(z)
