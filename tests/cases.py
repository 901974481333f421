"""Good and bad arguments for each routine, from NAG's manuals.

These literals are written apart from the descriptions, so that each checks the other.
"""

import numpy as np

SAFE = 2.225073858507202e-308
NAN, INF = np.nan, np.inf

GOOD = {
    "calput": "P",
    "x": [80.0, 95.0, 120.0],
    "s": 100.0,
    "k": 7.0,
    "t": [0.4, 1.7],
    "sigma": 0.3,
    "r": 0.05,
    "q": 0.02,
}
GOOD_ONLY_IN = {}

BAD = {
    "calput": ["X"],
    "x": [[80.0, v, 120.0] for v in (0.0, -1.0, 1e308, NAN, INF)],
    "s": [np.nextafter(SAFE, 0), np.nextafter(1 / SAFE, INF), NAN],
    "k": [-1.0, NAN, INF],
    "t": [[0.4, v] for v in (0.0, 1e-310, NAN, INF)],
    "sigma": [0.0, -0.3, NAN, INF],
    "r": [-5e-324, NAN, INF],
    "q": [-0.01, NAN, -INF, INF],
}
BAD_ONLY_IN = {}

# Each argument's IFAIL.
_IFAILS = {
    "s30aaf s30abf s30ccf s30cdf": "calput 1 m 2 n 3 x 4 s 5 t 6 sigma 7 r 8 q 9 ldp 11",
    "s30caf s30cbf": "calput 1 m 2 n 3 x 4 s 5 k 6 t 7 sigma 8 r 9 q 10 ldp 12",
}
IFAILS = {
    routine: dict(zip(text.split()[::2], map(int, text.split()[1::2]), strict=True))
    for routines, text in _IFAILS.items()
    for routine in routines.split()
}

# (argument, changes, IFAIL) that break a rule between arguments.
CONFLICTS = {}

STEMS = {
    "s30aaf": "opt_bsm_price",
    "s30abf": "opt_bsm_greeks",
    "s30acf": "opt_imp_vol",
    "s30caf": "opt_binary_con_price",
    "s30cbf": "opt_binary_con_greeks",
    "s30ccf": "opt_binary_aon_price",
    "s30cdf": "opt_binary_aon_greeks",
}
