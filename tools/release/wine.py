"""Running Windows programs here."""

from functools import cache
from pathlib import Path

from .commands import run
from .toolchains import FOLDER, MINGW

# Python needs the C runtime that comes with it, and crashes in Wine's stubs if it can reach WMI.
# The rest would open dialogs.
_OVERRIDES = "ucrtbase=n,b;wbemprox,mscoree,mshtml,winedbg.exe,winemenubuilder.exe=d"


@cache
def wine_environment() -> dict[str, str]:
    """The variables for `wine`, whose own folder is set up on first use."""
    prefix = FOLDER / "wine"
    variables = {"WINEPREFIX": str(prefix), "WINEDEBUG": "-all", "WINEDLLOVERRIDES": _OVERRIDES}
    if not (prefix / "installed").exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        run("wine", "winecfg", "-v", "win10", env=variables)
        _supply_random_numbers(prefix / "drive_c/windows/system32")
        (prefix / "installed").touch()
    return variables


def _supply_random_numbers(system: Path) -> None:
    """polars needs a function of Windows 10 that Wine 8 has only under its older name."""
    library, exports = system / "bcryptprimitives.dll", system / "bcryptprimitives.def"
    if not library.exists():
        exports.write_text("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n")
        run(f"{MINGW}gcc-posix", "-shared", exports, "-o", library)
