"""European option prices and Greeks on a Fortran core, compatible with NAG's S30 routines.

A grid of strikes by expiries, with NAG's arguments and constraints:
`s30abf`, `s30cbf`, `s30cdf`, and for prices alone `s30aaf`, `s30caf`, `s30ccf`.

A book of one contract a row: `vanilla`, `cash_or_nothing`, `asset_or_nothing`, `implied_vol`.
"""

from importlib.util import find_spec as _find_spec

if _find_spec("pynag_s30._core") is None:
    raise ImportError(
        f"{__path__[0]} is pynag_s30's source, which has no compiled core and hides any installed "
        "copy. Install it with `pip install .`, then start Python from another directory."
    )

from ._books.functions import asset_or_nothing, cash_or_nothing, implied_vol, vanilla
from ._errors import NagValueError
from ._results import Greeks, ImpliedVols, ImpliedVolStatus
from ._routines.functions import s30aaf, s30abf, s30acf, s30caf, s30cbf, s30ccf, s30cdf
from ._settings import __version__, get_num_threads, set_num_threads, show_config

# The names in NAG's Python package.
opt_bsm_price = s30aaf
opt_bsm_greeks = s30abf
opt_imp_vol = s30acf
opt_binary_con_price = s30caf
opt_binary_con_greeks = s30cbf
opt_binary_aon_price = s30ccf
opt_binary_aon_greeks = s30cdf

__all__ = [
    "Greeks",
    "ImpliedVolStatus",
    "ImpliedVols",
    "NagValueError",
    "__version__",
    "asset_or_nothing",
    "cash_or_nothing",
    "get_num_threads",
    "implied_vol",
    "opt_binary_aon_greeks",
    "opt_binary_aon_price",
    "opt_binary_con_greeks",
    "opt_binary_con_price",
    "opt_bsm_greeks",
    "opt_bsm_price",
    "opt_imp_vol",
    "s30aaf",
    "s30abf",
    "s30acf",
    "s30caf",
    "s30cbf",
    "s30ccf",
    "s30cdf",
    "set_num_threads",
    "show_config",
    "vanilla",
]
