"""Prints the tables of docs/performance.md. Run it from the top folder: make bench."""

import argparse
import importlib
import sys

from threadpoolctl import threadpool_limits

TABLES = ("peers", "sliders", "growth", "large", "space", "spectra", "throughput")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(TABLES)}; all by default")
    names = parser.parse_args().tables or TABLES
    if unknown := set(names) - set(TABLES):
        parser.error(f"there is no table {unknown.pop()!r}")
    modules = [importlib.import_module(f"benchmarks.{name}") for name in names]
    with threadpool_limits(1):
        accurate = [module.table() for module in modules]
    return 0 if all(accurate) else 1


if __name__ == "__main__":
    sys.exit(main())
