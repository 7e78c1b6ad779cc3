"""Run the benchmarks and print their results as Markdown."""

import argparse
import sys
from importlib import import_module

PARTS = (
    "starting",
    "counting",
    "solving",
    "long_scans",
    "valued",
    "refining",
    "security",
    "oracles",
    "large",
    "draw",
    "flow",
    "stopping",
    "rosters",
    "checking",
    "teams",
    "analysis",
    "covers",
    "linear_time",
)


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a small subset of each part")
    parser.add_argument("--only", choices=PARTS, nargs="+", default=PARTS, help="the parts to run")
    parser.add_argument("--seed", type=int, default=0, help="chooses the games of the part draw")
    arguments = parser.parse_args()
    status = 0
    for part in arguments.only:
        print(f"\n## {part.replace('_', ' ').capitalize()}\n", flush=True)
        options = {"seed": arguments.seed} if part == "draw" else {}
        status |= import_module(f"benchmarks.{part}").main(arguments.quick, **options)
    return status


if __name__ == "__main__":
    sys.exit(main())
