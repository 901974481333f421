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
    "sm": [100.0, 115.0, 140.0],
    "btype": "DO",
    "h": 85.0,
    "lamda": 3.0,
    "jvol": 0.4,
    "b": -0.03,
    "sigmav": 0.6,
    "kappa": 1.5,
    "corr": -0.7,
    "var0": 0.04,
    "eta": 0.06,
    "grisk": 0.8,
}
GOOD_ONLY_IN = {
    "s30ncf": {
        **{"fwd": 100.0, "disc": 0.9, "t": 1.3, "var0": 1.1, "ts": [0.4, 0.6]},
        **{"alpha": [2.0, 1.5], "lamda": [2.5, 1.0], "corr": [-0.5, 0.1], "sigmat": [0.2, 0.3]},
    },
    "s30ndf": {"r": [0.05, -0.01], "q": [-0.02, 0.03]},
}

BAD = {
    "calput": ["X"],
    "x": [[80.0, v, 120.0] for v in (0.0, -1.0, 1e308, NAN, INF)],
    "s": [np.nextafter(SAFE, 0), np.nextafter(1 / SAFE, INF), NAN],
    "k": [-1.0, NAN, INF],
    "t": [[0.4, v] for v in (0.0, 1e-310, NAN, INF)],
    "sigma": [0.0, -0.3, NAN, INF],
    "r": [-5e-324, NAN, INF],
    "q": [-0.01, NAN, -INF, INF],
    "sm": [[100.0, v, 120.0] for v in (0.0, 1e308, NAN, INF)],
    "btype": ["DX", "ID"],
    "h": [0.0, 1e308, NAN],
    "lamda": [0.0, NAN, INF],
    "jvol": [-0.1, 1.0, NAN],
    "b": [NAN, INF, -INF],
    **{name: [0.0, NAN, INF] for name in ("sigmav", "kappa", "eta", "fwd", "disc")},
    "corr": [-1.01, 1.01, NAN],
    "var0": [-0.01, NAN, INF],
    "grisk": [-0.1, 1.1, NAN],
}
BAD_ONLY_IN = {
    "s30ncf": {
        **{name: [[1.0, 0.0], [NAN, 1.0]] for name in ("ts", "alpha", "lamda", "sigmat")},
        **{"t": [0.0, NAN], "corr": [[0.0, -1.01], [NAN, 0.0]]},
    },
    "s30ndf": {name: [[0.0, NAN], [-INF, 0.0]] for name in "rq"},
}

# Each argument's IFAIL.
_IFAILS = {
    "s30aaf s30abf s30ccf s30cdf": "calput 1 m 2 n 3 x 4 s 5 t 6 sigma 7 r 8 q 9 ldp 11",
    "s30caf s30cbf": "calput 1 m 2 n 3 x 4 s 5 k 6 t 7 sigma 8 r 9 q 10 ldp 12",
    "s30baf s30bbf": "calput 1 m 2 n 3 sm 4 s 5 t 6 sigma 7 r 8 q 9 ldp 11",
    "s30faf": "calput 1 btype 2 m 3 n 4 x 5 s 6 h 7 k 8 t 9 sigma 10 r 11 q 12 ldp 14",
    "s30jaf s30jbf": "calput 1 m 2 n 3 x 4 s 5 t 6 sigma 7 r 8 lamda 9 jvol 10 ldp 12",
    "s30naf s30nbf s30ndf": "calput 1 m 2 n 3 x 4 s 5 t 6 sigmav 7 kappa 8 corr 9 var0 10 eta 11 "
    "grisk 12 r 13 q 14 ldp 16",
    "s30ncf": "calput 1 m 2 numts 3 x 4 fwd 5 disc 6 ts 7 t 8 alpha 9 lamda 10 corr 11 sigmat 12 "
    "var0 13",
    "s30qcf": "calput 1 m 2 n 3 x 4 s 5 t 6 sigma 7 r 8 q 9 ldp 11",
    "s30saf s30sbf": "calput 1 m 2 n 3 x 4 s 5 t 6 sigma 7 r 8 b 9 ldp 11",
}
IFAILS = {
    routine: dict(zip(text.split()[::2], map(int, text.split()[1::2]), strict=True))
    for routines, text in _IFAILS.items()
    for routine in routines.split()
}

# (argument, changes, IFAIL) that break a rule between arguments.
_WRONG_EXTREMES = [
    ("sm", {"sm": [110.0, 90.0, 120.0]}, 4),
    ("sm", {"calput": "C", "sm": [90.0, 101.0, 80.0]}, 4),
]
CONFLICTS = {
    "s30baf": _WRONG_EXTREMES,
    "s30bbf": _WRONG_EXTREMES,
    **{
        name: [("grisk", {"grisk": 0.5, "kappa": 0.29}, 12)]
        for name in ("s30naf", "s30nbf", "s30ndf")
    },
    "s30faf": [("s", {"s": 84.0}, 15), ("s", {"btype": "UI", "s": 86.0}, 15)],
}

STEMS = {
    "s30aaf": "opt_bsm_price",
    "s30abf": "opt_bsm_greeks",
    "s30acf": "opt_imp_vol",
    "s30caf": "opt_binary_con_price",
    "s30cbf": "opt_binary_con_greeks",
    "s30ccf": "opt_binary_aon_price",
    "s30cdf": "opt_binary_aon_greeks",
    "s30baf": "opt_lookback_fls_price",
    "s30bbf": "opt_lookback_fls_greeks",
    "s30faf": "opt_barrier_std_price",
    "s30jaf": "opt_jumpdiff_merton_price",
    "s30jbf": "opt_jumpdiff_merton_greeks",
    "s30naf": "opt_heston_price",
    "s30nbf": "opt_heston_greeks",
    "s30ncf": "opt_heston_term",
    "s30ndf": "opt_heston_more_greeks",
    "s30qcf": "opt_amer_bs_price",
    "s30saf": "opt_asian_geom_price",
    "s30sbf": "opt_asian_geom_greeks",
}

# The symbols that the library exports.
PRICING = {f"{name}_" for name in STEMS}
PRICING |= {f"{name[:-2]}c" for name in PRICING}
SUPPORT = {f"{name}f_" for name in ("a00aa", "a00ac", "s15ab", "s15ad", "x02aj", "x02am", "x04aa")}
SUPPORT |= {f"x06a{letter}f_" for letter in "abcdf"} | {"nag_enum_name_to_value"}
SUPPORT |= {"a00aac", "a00acc", "s15abc", "s15adc", *(f"x06a{letter}c" for letter in "abcdf")}
