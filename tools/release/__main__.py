"""Build the last commit's sdist, and from it the wheels and the archives, in dist/."""

import argparse
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor

from . import builds, toolchains
from .archives import build_archive
from .commands import ROOT, run, say
from .toolchains import ARM_LINUX, LINUX, PYTHONS, WINDOWS, System
from .wheels import build_wheel

parser = argparse.ArgumentParser(prog="tools/dev dist", description=__doc__)
parser.add_argument(
    "--trial",
    metavar="ISA",
    help="only this instruction set and 32-bit integers, in one wheel and one archive for each of "
    "the x86-64 systems",
)
parser.add_argument("--fetch", action="store_true", help="only install the compilers and Pythons")
options = parser.parse_args()
versions: dict[System, tuple[str, ...]] = {LINUX: PYTHONS[:1], WINDOWS: PYTHONS[-1:]}
if not options.trial:
    versions = dict.fromkeys((*versions, ARM_LINUX), PYTHONS)

for system in versions:
    toolchains.cross_file(system)
    for version in versions[system]:
        toolchains.python(system, version)
        toolchains.numpy(system, version)
if options.fetch:
    sys.exit()

dist = ROOT / "dist"
shutil.rmtree(dist, ignore_errors=True)
run(sys.executable, "-m", "build", "--sdist", "--outdir", dist, ROOT)
source = builds.unpack(next(dist.glob("*.tar.gz")))


def build_for(system: System) -> None:
    say(f"Building the archive for {system.label}")
    build_archive(
        source, system, dist, (32,) if options.trial else (32, 64), options.trial or "all"
    )
    for version in versions[system]:
        say(f"Building the wheel for Python {version} on {system.label}")
        build_wheel(source, system, version, dist)


# Much of one build waits on a single file, so the systems are built side by side.
with ThreadPoolExecutor() as pool:
    list(pool.map(build_for, versions))
print(*sorted(path.relative_to(ROOT) for path in dist.iterdir()), sep="\n")
