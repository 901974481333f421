"""The oldest release of each optional library that we support. The tests run each of them."""

import re
import sys

OLDEST = {
    "dask": "2022.1.0",
    "numba": "0.56.2",
    "pandas": "1.4.0",
    "polars": "0.19.0",
    "pyarrow": "7.0.0",
    "xarray": "2022.3.0",
}
OLDEST_POLARS_FOR_EXPRESSIONS = "1.32.3"


def refuse_if_too_old(library: str, oldest: str = "", feature: str = "") -> None:
    """The library has been imported. Give `oldest` where one feature needs a newer release."""
    oldest = oldest or OLDEST[library]
    installed = getattr(sys.modules[library], "__version__", "")
    # A build from source that does not know its version says nothing, or something like 0+unknown.
    if any(_numbers_in(installed)) and _numbers_in(installed) < _numbers_in(oldest):
        raise ImportError(
            f"pynag_s30 needs {library} {oldest} or later{feature and ' for ' + feature}, "
            f"but {installed} is installed; upgrade it, or pass NumPy arrays"
        )


def _numbers_in(version: str) -> list[int]:
    return [int(each) for each in re.findall(r"\d+", version.partition("+")[0])[:3]]
