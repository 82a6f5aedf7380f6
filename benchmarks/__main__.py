"""Print every ratio with its target, and exit with 1 if one is missed."""

import argparse
import sys
from pathlib import Path

from benchmarks import city, scaling, startup, stepping, studies, vectors
from benchmarks.peers import race
from benchmarks.yardstick import hardware


def main() -> int:
    asked = argparse.Namespace()
    groups = {
        "stepping": stepping.rows,
        "city": city.rows,
        "startup": startup.rows,
        "vectors": vectors.rows,
        "peers": lambda: race.rows(asked.slim, asked.mgdrive),
        "studies": studies.rows,
        "scaling": scaling.rows,
        "splitting": studies.splitting_rows,
    }
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", choices=groups, action="append", help="run this group alone")
    parser.add_argument("--slim", type=Path, metavar="PROGRAM", help="your copy of slim")
    parser.add_argument(
        "--mgdrive", type=Path, metavar="R_LIBRARY", help="the folder of R packages with MGDrivE"
    )
    parser.parse_args(namespace=asked)
    print(hardware())
    missed = False
    for group in asked.only or groups:
        for row in groups[group]():
            print(row, flush=True)
            missed |= not row.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
