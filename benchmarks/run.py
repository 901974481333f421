"""Time pynag_s30 beside its alternatives, and print the table that docs/performance.md cites."""

import argparse
import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import american
import books
import containers
import grids
import heston
import models
import plot
import risk
import surface
import textbook
import traded
from contest import HEADER

import pynag_s30

GROUPS = {
    "textbook": [textbook.from_fortran, textbook.on_grids, textbook.on_books],
    "loops": [grids.against_loops],
    "fortran": [grids.against_fortran, books.from_fortran],
    "formula": [books.against_the_formula],
    "peers": [books.pricing, books.implying, books.one_contract],
    "models": [models.against_quantlib],
    "american": [american.against_quantlib, american.with_cash_dividends],
    "chain": [american.from_a_chain],
    "surface": [surface.fitting],
    "traded": [traded.against_quantlib],
    "risk": [risk.against_ourselves, risk.against_quantlib],
    "heston": [heston.against_peers, heston.in_any_order],
    "containers": [containers.against_arrays, containers.expressions],
    "spoilt": [books.spoilt_rows, heston.at_its_bounds],
    "shapes": [grids.against_ourselves],
}
ON_EVERY_ISA = ("textbook", "american", "loops", "fortran")
ISAS = ("generic", "avx2", "avx512")
PEERS = ("numpy", "scipy", "numba", "pandas", "polars", "pyarrow")
PEERS += ("fast-vollib", "pyvolr", "QuantLib")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=GROUPS, help="default: every group")
    parser.add_argument("--plot", type=Path, help="draw time against size in this file instead")
    parser.add_argument("--s30qcf", action="store_true", help="print S30QCF's errors instead")
    options = parser.parse_args()
    if options.plot:
        plot.draw(options.plot)
        return
    if options.s30qcf:
        print(*models.s30qcf_errors(), sep="\n")
        return

    pynag_s30.show_config()
    print(", ".join(f"{peer} {version(peer)}" for peer in PEERS), end="\n\n")
    print(HEADER)
    for group in options.only or GROUPS:
        for contests in GROUPS[group]:
            for contest in contests():
                print(contest.row(), flush=True)

    if not options.only:
        for isa in ISAS[: ISAS.index(pynag_s30.show_config("dicts")["isa"])]:
            command = [sys.executable, __file__, *(f"--only={each}" for each in ON_EVERY_ISA)]
            print(flush=True)
            subprocess.run(command, env=os.environ | {"PYNAG_S30_ISA": isa}, check=True)


if __name__ == "__main__":
    main()
