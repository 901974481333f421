"""Print the speed of each system's wheel in dist/ over that of the installed build from source."""

import json
import os
import re
import subprocess
import sys
import tempfile
import zipfile

from release import toolchains
from release.commands import ROOT
from release.toolchains import LINUX, WINDOWS, System
from release.wine import wine_environment

ROUNDS = 5
TIMING = """
import json, timeit, numpy as np
from pynag_s30 import *
set_num_threads(1)
x, t, k = np.linspace(60, 140, 300), np.linspace(0.1, 2, 300), np.linspace(60, 140, 20_000)
book = dict(spot=100, strike=k, expiry=k / 100, rate=0.03)
quotes = vanilla("C", vol=0.2, **book)["price"]
work = {
    "s30aaf": lambda: s30aaf("C", x, 100, t, 0.2, 0.03, 0.01),
    "s30abf": lambda: s30abf("C", x, 100, t, 0.2, 0.03, 0.01),
    "s30naf": lambda: s30naf("C", x, 100, t[::10], 0.5, 1.5, -0.7, 0.04, 0.06, 1, 0.03, 0.01),
    "vanilla": lambda: vanilla("C", vol=0.2, **book),
    "barrier": lambda: barrier("C", knock="DO", level=80, vol=0.2, **book),
    "implied_vol": lambda: implied_vol("C", price=quotes, **book),
}
best = {name: min(timeit.repeat(call, number=1, repeat=30)) for name, call in work.items()}
print(json.dumps(best))
"""

Runner = tuple[list[str], dict[str, str]]  # a command that starts Python, and its variables


def runner_of(system: System, folder: str) -> Runner:
    wheel = max((ROOT / "dist").glob(f"*{system.wheel_platform}*.whl"))
    version = "3." + re.findall(r"-cp3(\d+)-", wheel.name)[0]
    zipfile.ZipFile(wheel).extractall(folder)
    python, paths = (
        str(toolchains.python(system, version)),
        [folder, str(toolchains.numpy(system, version))],
    )
    if system is WINDOWS:
        return ["wine", python], wine_environment() | {"PYTHONPATH": ";".join(paths)}
    return [python], {"PYTHONPATH": ":".join(paths)}


def seconds(runner: Runner) -> dict[str, float]:
    command, variables = runner
    options = {"env": os.environ | variables, "cwd": "/", "input": "", "text": True}
    return json.loads(
        subprocess.check_output([*command, "-c", TIMING], stderr=subprocess.PIPE, **options)
    )


with tempfile.TemporaryDirectory() as linux, tempfile.TemporaryDirectory() as windows:
    runners = ([sys.executable], {}), runner_of(LINUX, linux), runner_of(WINDOWS, windows)
    rounds = [[seconds(runner) for runner in runners] for _ in range(ROUNDS)]

print("| Work, on one thread | Linux wheel | Windows wheel, under Wine |\n|---|--:|--:|")
for name in rounds[0][0]:
    source, *wheels = (min(times[name] for times in side) for side in zip(*rounds, strict=True))
    print(f"| `{name}` | {' | '.join(f'{source / each:.2f}' for each in wheels)} |")
