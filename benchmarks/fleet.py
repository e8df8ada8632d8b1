"""How near the loft comes to boats whose true shape is known, and whether it owns to the rest.

Run it with `python benchmarks/fleet.py [boats]`. A thousand take about five minutes on two cores.
"""

import sys
from multiprocessing import Pool
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from fleet.scoring import ENDS, MIDDLE, score

COLUMNS = {
    "middle": lambda boat: boat.middle <= MIDDLE,
    "ends": lambda boat: boat.ends <= ENDS,
    "right": lambda boat: boat.is_right,
    "silent": lambda boat: not boat.told,
    "refused": lambda boat: bool(boat.refusal),
    "alarm": lambda boat: boat.is_right and bool(boat.failed),
    "blamed": lambda boat: boat.suspects > 0,
}


def main(count):
    with Pool() as pool:
        fleet = pool.map(score, range(count), chunksize=4)
    groups = {"all": fleet}
    for least, most in ((0, 5), (6, 9), (10, 13), (14, 40)):
        groups[f"{max(least, 5)} to {most} stations"] = [
            b for b in fleet if least <= b.stations <= most
        ]
    for boat in sorted(fleet, key=lambda boat: boat.layout):
        groups.setdefault(boat.layout, []).append(boat)
    print(f"{'':20}{'boats':>6}", *(f"{name:>8}" for name in COLUMNS))
    for name, boats in groups.items():
        shares = (sum(map(holds, boats)) / max(len(boats), 1) for holds in COLUMNS.values())
        print(f"{name:20}{len(boats):6}", *(f"{share:8.1%}" for share in shares))
    for name in ("silent", "refused", "alarm"):
        print(f"{name}:", *(boat.seed for boat in fleet if COLUMNS[name](boat)))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
