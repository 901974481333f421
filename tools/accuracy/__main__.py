"""Score the installed pynag_s30 against the oracles, on seeded random inputs."""

import argparse
import sys

from accuracy import american, bends, closed_forms, dividends, heston, real_terms, traded
from accuracy.european import LIMIT, SUITES, rows


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/dev accuracy", description=__doc__)
    parser.add_argument("--suite", action="append", choices=SUITES, help="default: all")
    parser.add_argument("--count", type=int, default=5000, help="options for each row")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()

    print("| Suite | Payoff | Worst score | Output | calput, X, S, K, T, sigma, r, q |")
    print("|---|---|--:|---|---|")
    highest = 0.0
    for score, row in rows(arguments.suite or SUITES, arguments.count, arguments.seed):
        highest = max(highest, score)
        print(row, flush=True)
    within = highest <= LIMIT
    if not arguments.suite:
        for module, header in (
            (closed_forms, "| Model | Contracts | Worst price | Worst Greek |"),
            (heston, "| Suite | Contracts | Worst error | Measured |"),
            (american, "| Suite | Contracts | Worst price | Worst Greek | Median Greek |"),
            (dividends, "| Dividends | Contracts | Worst price | Worst Greek | Median Greek |"),
            (traded, "| Suite | Contracts | Worst price | Worst Greek | Median Greek |"),
            (real_terms, "| Suite | Contracts | Worst price | Worst Greek | Median Greek |"),
            (bends, "| Suite | Contracts | Worst vanna | Worst vomma |"),
        ):
            print(f"\n{header}\n|---|{'--:|' * (header.count('|') - 2)}")
            for passed, row in module.rows(arguments.count, arguments.seed):
                within &= passed
                print(row, flush=True)
    if not within:
        sys.exit("an error is above its limit")


main()
