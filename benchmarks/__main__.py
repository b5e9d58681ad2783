"""Runs the named benchmarks, or all, and prints their figures as a Markdown table."""

import sys
from importlib import import_module

BENCHMARKS = (
    "accuracy",
    "marking",
    "drawing",
    "printing",
    "gradebook",
    "submissions",
    "exam",
    "memory",
)


def main(names: list[str]) -> int:
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"No benchmark {', '.join(sorted(unknown))}. Choose from {', '.join(BENCHMARKS)}.")
    print("| Work | Measured | Target | From |\n| --- | --- | --- | --- |")
    missed = 0
    for name in names or BENCHMARKS:
        for figure in import_module(f"benchmarks.{name}").run():
            print(figure.table_row(), flush=True)
            missed += figure.missed
    print(f"\nTargets missed: {missed}")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
