"""Option prices and Greeks on a Fortran core, compatible with NAG's S30 chapter.

A function such as `s30abf` or `opt_bsm_greeks` prices a grid of strikes by expiries, with NAG's
arguments and constraints. One such as `vanilla`, `barrier` or `heston` prices a book of one
contract a row, held in any usual container.
"""

from importlib.util import find_spec as _find_spec

if _find_spec("pynag_s30._core") is None:
    raise ImportError(
        f"{__path__[0]} is pynag_s30's source, which has no compiled core and hides any installed "
        "copy. Install it with `pip install .`, then start Python from another directory."
    )

from ._catalogue.statuses import ImpliedVolStatus
from ._errors import NagAlgorithmicWarning, NagValueError
from ._old_names import restore_old_names as _restore_old_names
from ._products.american import american
from ._products.american_implied_forward import american_implied_forward
from ._products.american_implied_vol import american_implied_vol
from ._products.arithmetic_asian import arithmetic_asian
from ._products.asset_or_nothing import asset_or_nothing
from ._products.barrier import barrier
from ._products.cash_or_nothing import cash_or_nothing
from ._products.double_barrier import double_barrier
from ._products.floating_lookback import floating_lookback
from ._products.geometric_asian import geometric_asian
from ._products.heston import heston
from ._products.implied_forward import implied_forward
from ._products.implied_vol import implied_vol
from ._products.merton import merton
from ._products.strike_from_delta import strike_from_delta
from ._products.touch import touch
from ._products.vanilla import vanilla
from ._results import (
    Greeks,
    HestonGreeks,
    HestonMoreGreeks,
    ImpliedVols,
    MertonGreeks,
)
from ._routines.functions import (
    s30aaf,
    s30abf,
    s30acf,
    s30baf,
    s30bbf,
    s30caf,
    s30cbf,
    s30ccf,
    s30cdf,
    s30faf,
    s30jaf,
    s30jbf,
    s30naf,
    s30nbf,
    s30ncf,
    s30ndf,
    s30qcf,
    s30saf,
    s30sbf,
)
from ._routines.support import cdf_normal, erfc_real
from ._settings import get_num_threads, set_num_threads, show_config
from ._surface.fit import fit_surface
from ._surface.surface import Surface
from ._version import __version__

_restore_old_names()

# The names in NAG's Python package.
opt_bsm_price = s30aaf
opt_bsm_greeks = s30abf
opt_imp_vol = s30acf
opt_lookback_fls_price = s30baf
opt_lookback_fls_greeks = s30bbf
opt_binary_con_price = s30caf
opt_binary_con_greeks = s30cbf
opt_binary_aon_price = s30ccf
opt_binary_aon_greeks = s30cdf
opt_barrier_std_price = s30faf
opt_jumpdiff_merton_price = s30jaf
opt_jumpdiff_merton_greeks = s30jbf
opt_heston_price = s30naf
opt_heston_greeks = s30nbf
opt_heston_term = s30ncf
opt_heston_more_greeks = s30ndf
opt_amer_bs_price = s30qcf
opt_asian_geom_price = s30saf
opt_asian_geom_greeks = s30sbf

__all__ = [
    "Greeks",
    "HestonGreeks",
    "HestonMoreGreeks",
    "ImpliedVolStatus",
    "ImpliedVols",
    "MertonGreeks",
    "NagAlgorithmicWarning",
    "NagValueError",
    "Surface",
    "__version__",
    "american",
    "american_implied_forward",
    "american_implied_vol",
    "arithmetic_asian",
    "asset_or_nothing",
    "barrier",
    "cash_or_nothing",
    "cdf_normal",
    "double_barrier",
    "erfc_real",
    "fit_surface",
    "floating_lookback",
    "geometric_asian",
    "get_num_threads",
    "heston",
    "implied_forward",
    "implied_vol",
    "merton",
    "opt_amer_bs_price",
    "opt_asian_geom_greeks",
    "opt_asian_geom_price",
    "opt_barrier_std_price",
    "opt_binary_aon_greeks",
    "opt_binary_aon_price",
    "opt_binary_con_greeks",
    "opt_binary_con_price",
    "opt_bsm_greeks",
    "opt_bsm_price",
    "opt_heston_greeks",
    "opt_heston_more_greeks",
    "opt_heston_price",
    "opt_heston_term",
    "opt_imp_vol",
    "opt_jumpdiff_merton_greeks",
    "opt_jumpdiff_merton_price",
    "opt_lookback_fls_greeks",
    "opt_lookback_fls_price",
    "s30aaf",
    "s30abf",
    "s30acf",
    "s30baf",
    "s30bbf",
    "s30caf",
    "s30cbf",
    "s30ccf",
    "s30cdf",
    "s30faf",
    "s30jaf",
    "s30jbf",
    "s30naf",
    "s30nbf",
    "s30ncf",
    "s30ndf",
    "s30qcf",
    "s30saf",
    "s30sbf",
    "set_num_threads",
    "show_config",
    "strike_from_delta",
    "touch",
    "vanilla",
]
