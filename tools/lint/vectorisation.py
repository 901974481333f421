"""Fail if a kernel in a build folder does its arithmetic one option at a time.

A loop that stops vectorising still gives the right results, so no test would notice. To find out
why it stopped, compile its file with -fopt-info-vec-missed.
"""

import platform
import re
import subprocess
import sys
from pathlib import Path

_ARITHMETIC = r"\tv(?:add|sub|mul|div|sqrt|min|max|fn?m(?:add|sub)\d+)"

# Elemental functions keep a scalar copy that nothing calls. Calling such a copy is a fault.
_ELEMENTAL = r"__s30_(?:lanes|elementary|quick_exponentials|normal|polynomials|angles)_"

# These also work out tables and dates that every lane shares. That takes up to 12 fused
# operations, and one exponential would take more, so only those are counted.
_WITH_TABLES = r"__s30_(?:exercise|american|certain)_"
_FUSED = r"\tvfn?m(?:add|sub)\d+"

# These only steer solvers that are compiled apart, and take a negligible share of their time.
_STEERING = r"__s30_(?:exercise_region|american_implied_vol|forward_search|implied_forward)_"

# A lattice takes one option at a time. Only its time step, over the nodes, is meant to vectorise.
# A row's ladder of spots, and its vanna and vomma, are also worked out once for each solve.
_BY_THE_OPTION = r"__s30_(?:lattice|dividend|cash_dividends|\w+_with_dividends|ladder|bends)_"

# The kernels have up to 3, for terms that every lane shares. The smallest loop would add more.
_MOST_SCALAR_OPERATIONS = 3

# Of the integrators, only the work on a batch of nodes is meant to be vectorised.
_ON_BATCHES = r"__s30_heston_transform_\w+_MOD_(?:advance|differentiate|transform|moments_exist)"


def functions_in(build: Path, part: str) -> dict[str, str]:
    """The machine code of each function, for AVX2 and for AVX-512."""
    found: dict[str, str] = {}
    for isa in ("avx2", "avx512"):
        archives = map(str, build.rglob(f"lib{part}-*-{isa}.a"))
        command = ["objdump", "-dr", "--no-show-raw-insn", *archives]
        listing = subprocess.check_output(command, text=True)
        found |= dict(re.findall(r"^\w+ <(\S+)>:\n(.*?)\n$", listing, re.MULTILINE | re.DOTALL))
    return found


def faults_in(build: Path) -> list[str]:
    faults = []
    kernels = functions_in(build, "kernels")
    if not any("vanilla_sweep" in name for name in kernels):
        faults.append("the vanilla's sweep was not found")
    for isa in ("avx2", "avx512"):
        lattice = (
            code for name, code in kernels.items() if re.match(rf"__s30_lattice\w*_{isa}_", name)
        )
        if not any("\tvminpd" in code for code in lattice):
            faults.append(f"the lattice's time step is not vectorised for {isa}")
    for name, code in kernels.items():
        has_tables = re.match(_WITH_TABLES, name)
        counted, most = (_FUSED, 12) if has_tables else (_ARITHMETIC, _MOST_SCALAR_OPERATIONS)
        scalar = len(re.findall(f"{counted}sd", code))
        if any(re.match(each, name) for each in (_ELEMENTAL, _STEERING, _BY_THE_OPTION)):
            continue
        if scalar > most:
            faults.append(f"{name} has {scalar} scalar operations")
        for called in set(re.findall(rf"{_ELEMENTAL}\w+", code)):
            if not re.search(f"{_ARITHMETIC}pd", kernels[called]):
                faults.append(f"{name} calls {called} for each lane")
    for name, code in functions_in(build, "integrators").items():
        scalar, packed = (len(re.findall(_ARITHMETIC + kind, code)) for kind in ("sd", "pd"))
        if re.match(_ON_BATCHES, name) and scalar > packed / 4:
            faults.append(f"{name} has {scalar} scalar operations, and {packed} vector ones")
    return faults


if platform.machine() != "x86_64":
    print("Vectorisation is checked only on x86-64.")
elif faults := faults_in(Path(sys.argv[1])):
    sys.exit("\n".join(faults))
else:
    print("Every kernel is vectorised.")
