"""Compare our S30 routines with those of another NAG library: results, IFAILs and speed.

The exit status is 0 if all agree, 1 if any do not, and 2 if the library cannot be used.
"""

import argparse
import json
import math
import sys
from pathlib import Path

from .._catalogue.index import ROUTINES
from .comparison import Unusable, compare, open_library
from .text import as_text


def _positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"it must be above 0 and finite, and is {text}")
    return float(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="pynag-s30-compare", description=__doc__)
    parser.add_argument("library", type=Path, help="NAG's shared library: a .so or a .dll")
    parser.add_argument(
        "--integers",
        type=int,
        choices=(32, 64),
        help="the bits of your program's integers, which the library's must match; by default, "
        "whichever it has",
    )
    parser.add_argument(
        "--only",
        action="append",
        type=str.lower,
        choices=ROUTINES,
        metavar="ROUTINE",
        help="compare this routine, such as s30abf; it may be repeated",
    )
    parser.add_argument(
        "--tolerance",
        type=_positive,
        help="of an output's size; by default 1e-9, or 1e-6 for Heston and implied volatilities",
    )
    parser.add_argument(
        "--timeout", type=_positive, default=20, help="the seconds after which a call has hung"
    )
    parser.add_argument("--json", action="store_true", help="print the report as JSON")
    return parser


def main() -> None:
    parser = _parser()
    options = parser.parse_args()
    try:
        theirs = open_library(options.library, options.integers, options.timeout)
    except Unusable as error:
        parser.exit(2, f"{parser.prog}: {error}\n")
    report = compare(theirs, options.only or list(ROUTINES), options.tolerance)
    print(json.dumps(report, indent=1, allow_nan=False) if options.json else as_text(report))
    sys.exit(0 if report["agrees"] else 1)
