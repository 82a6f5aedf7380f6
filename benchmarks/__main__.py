"""Print every ratio with its target, and exit with 1 if one is missed."""

import argparse
import sys

from benchmarks import scaling, stepping, studies
from benchmarks.yardstick import hardware

GROUPS = {
    "stepping": stepping.rows,
    "studies": studies.rows,
    "scaling": scaling.rows,
    "splitting": studies.splitting_rows,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", choices=GROUPS, action="append", help="run this group alone")
    print(hardware())
    missed = False
    for group in parser.parse_args().only or GROUPS:
        for row in GROUPS[group]():
            print(row, flush=True)
            missed |= not row.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
