"""Build the last commit's sdist, and from it the wheels and the archives, in dist/."""

import argparse
import shutil
import sys

from . import builds, toolchains
from .archives import build_archive
from .commands import ROOT, run, say
from .toolchains import ARM_LINUX, LINUX, PYTHONS, WINDOWS, System
from .wheels import build_wheel

parser = argparse.ArgumentParser(prog="tools/dev dist", description=__doc__)
parser.add_argument(
    "--one-wheel",
    action="store_true",
    help="the oldest Python for Linux, the newest for Windows, and nothing for ARM",
)
parser.add_argument("--only-32-bit", action="store_true", help="no archive of 64-bit integers")
parser.add_argument("--fetch", action="store_true", help="only install the compilers and Pythons")
options = parser.parse_args()
versions: dict[System, tuple[str, ...]] = {LINUX: PYTHONS[:1], WINDOWS: PYTHONS[-1:]}
if not options.one_wheel:
    versions = dict.fromkeys((*versions, ARM_LINUX), PYTHONS)

for system in versions:
    toolchains.cross_file(system)
    for version in versions[system]:
        toolchains.python(system, version)
if options.fetch:
    sys.exit()

dist = ROOT / "dist"
shutil.rmtree(dist, ignore_errors=True)
run(sys.executable, "-m", "build", "--sdist", "--outdir", dist, ROOT)
source = builds.unpack(next(dist.glob("*.tar.gz")))
for system in versions:
    say(f"Building the archive for {system.label}")
    build_archive(source, system, dist, (32,) if options.only_32_bit else (32, 64))
    for version in versions[system]:
        say(f"Building the wheel for Python {version} on {system.label}")
        build_wheel(source, system, version, dist)
print(*sorted(path.relative_to(ROOT) for path in dist.iterdir()), sep="\n")
