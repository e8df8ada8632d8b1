"""How many slips `loftsman check` finds, and how many good cells it blames.

Slips are planted at random in clean tables of the five 30 ft boats of `tests/boats.py`.
Run it with `python benchmarks/slips.py [tables for each boat]`.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from boats import BOATS, slip_trials


def main(tables):
    print(f"{'boat':30} {'planted':>8} {'found':>7} {'good':>7} {'blamed':>7}")
    rows = {name: slip_trials(boat, range(tables)) for name, boat in BOATS.items()}
    rows["all"] = [sum(column) for column in zip(*rows.values(), strict=True)]
    for name, (planted, found, good, blamed) in rows.items():
        print(f"{name:30} {planted:8} {found / planted:7.1%} {good:7} {blamed / good:7.2%}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 20)
