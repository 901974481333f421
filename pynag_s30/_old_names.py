"""The private modules that old pickles name, as aliases of the package.

Version 1.0.0 pickled some functions and `ImpliedVols` by the modules that defined them, so these
names must never be reused. It named `_settings` too, which must stay where it is.
"""

import sys

_OLD_MODULES = ("_book", "_grid", "_quotes")


def restore_old_names() -> None:
    for name in _OLD_MODULES:
        sys.modules[f"pynag_s30.{name}"] = sys.modules["pynag_s30"]
