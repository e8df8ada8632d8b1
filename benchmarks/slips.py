"""How many slips `loftsman check` finds, and how many good cells it blames, by kind of table.

One slip at a time is planted in tables of the fleet, and in the real tables if they are to hand.
Run it with `python benchmarks/slips.py [slips for each kind]`.
"""

import sys
from multiprocessing import Pool
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from boats import cells_of, with_slips
from fleet.scoring import commission, lofted
from shared_hulls import HULLS, read_shared

from loftsman import InputError
from loftsman.geometry.lofting.loft import loft

SIZES = (1, 1, 1, 2, 4, 12)  # inches, on a boat of 30 ft; and in proportion on any other
FLEET = {
    "fleet: waterlines and buttocks": ("classic", range(7, 41)),
    "fleet: chines, 11 stations or more": ("named lines", range(11, 41)),
    "fleet: chines, 7 to 10 stations": ("named lines", range(7, 11)),
}
REAL = {
    "real: round": ("monsoon.csv", "long-keel-yacht.csv", "block-island-boat.csv", "fran-canoe.md"),
    "real: chines, 8 stations": ("chesapeake-sharpie.csv", "sport-dory.csv"),
}


def named(offsets):
    return {(s.cell.station, s.cell.line, s.cell.direction) for s in loft(offsets).suspects}


def trial(source, seed):
    """The slip's size, whether it was found, and how many good cells were blamed for it."""
    clean = (
        read_shared(source) if isinstance(source, str) else lofted(commission(source)[1]).offsets
    )
    rng = np.random.default_rng(seed)
    cells = [cell for _, cell in cells_of(clean) if cell.value and not cell.direction[0]]
    cell, size = cells[rng.integers(len(cells))], rng.choice(SIZES)
    slip = size * (clean.stations[-1].x - clean.stations[0].x) / 360
    slip *= rng.choice([-1, 1]) if cell.value > slip else 1
    try:
        suspects = named(with_slips(clean, {cell: slip}))
    except InputError:
        return size, False, 0
    planted = (cell.station, cell.line, cell.direction)
    return size, planted in suspects, len(suspects - named(clean) - {planted})


def main(count):
    tables = [commission(seed)[1] for seed in range(300)]
    kinds = {
        kind: [n for n, t in enumerate(tables) if t.layout == layout and len(t.stations) in counts]
        for kind, (layout, counts) in FLEET.items()
    } | (REAL if HULLS.exists() else {})
    print(f"{'':36}{'all':>6}{'1 in':>6}{'2-4 in':>8}{'1 ft':>6}  good cells blamed, to a slip")
    for kind, sources in kinds.items():
        with Pool() as pool:
            trials = pool.starmap(trial, [(sources[n % len(sources)], n) for n in range(count)])
        sizes, found, blamed = np.array(trials).T
        small, middling, large = (found[np.isin(sizes, some)].mean() for some in (1, (2, 4), 12))
        print(
            f"{kind:36}{found.mean():6.0%}{small:6.0%}{middling:8.0%}{large:6.0%}{blamed.mean():6.2f}"
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
