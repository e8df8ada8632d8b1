"""Loftsman's speed, each row side by side with its yardstick: `make bench`.

Name rows to run only those: `python benchmarks/speed.py hydro build`. Exits 1 if one misses.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))

MONSOON = ROOT / "examples/monsoon"
IMPORT = [sys.executable, "-c", "import cadquery"]
LOFTSMAN = [sys.executable, "-m", "loftsman"]
EVERY_BUILDER = ("lifts.thickness=6 3/4 in", "moulds.planking=1 1/8 in", "planks.style=carvel")
GIGABYTE = 1e9


def run(command):
    """Seconds, and the most memory that the process and its helpers held at once."""
    # Without cached bytecode every start would compile the package afresh.
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as said:
        start, most = time.perf_counter(), 0
        process = psutil.Popen(command, cwd=folder, env=environment, stdout=said, stderr=said)
        while process.poll() is None:
            with suppress(psutil.Error, psutil.TimeoutExpired, subprocess.TimeoutExpired):
                family = [process, *process.children(recursive=True)]
                most = max(most, sum(map(held, family)))
                process.wait(0.5)
        seconds = time.perf_counter() - start
        if process.returncode:
            said.seek(0)
            sys.exit(f"{command} failed:\n{said.read()}")
    return seconds, most


def held(process):
    """Its memory, with a library that several share counted once where the system can tell."""
    memory = process.memory_full_info()
    return getattr(memory, "pss", memory.rss)


def in_turn(*commands, times=5):
    """The median seconds of each, run by turns so that a busy spell slows all alike."""
    rounds = [[run(command)[0] for command in commands] for _ in range(times + 1)][1:]
    return [statistics.median(column) for column in zip(*rounds, strict=True)]


def build(design, *keys):
    return [*LOFTSMAN, "build", MONSOON / design, *(f"--set={key}" for key in keys)]


def faster(name, ours, theirs, target):
    return name, f"{ours:.3g} s, {theirs:.3g} s", theirs / ours, ">=", target


def tenfold(name, usual, larger):
    (seconds, memory), (more_seconds, more_memory) = run(usual), run(larger)
    sizes = f"{more_memory / GIGABYTE:.2f} GB, {memory / GIGABYTE:.2f} GB"
    yield (
        f"{name}: time",
        f"{more_seconds:.3g} s, {seconds:.3g} s",
        more_seconds / seconds,
        "<=",
        12,
    )
    yield f"{name}: memory", sizes, more_memory / memory, "<=", 12


def cutting():
    import cutting

    yield faster("Solid, lifts, sections, STL: times as fast", *cutting.measure(), 8)


def righting():
    import righting

    yield faster("GZ at 11 heels: times as fast", *righting.measure(), 5)


def hydro():
    ours, kernel = in_turn([*LOFTSMAN, "hydro", MONSOON / "planked.toml"], IMPORT)
    yield (
        "hydro, over importing cadquery",
        f"{ours:.3g} s, {kernel:.3g} s",
        ours / kernel,
        "<=",
        0.5,
    )


def whole():
    (kernel,) = in_turn(IMPORT, times=3)
    ours, memory = run(build("ballasted.toml", *EVERY_BUILDER))
    yield "build, over importing cadquery", f"{ours:.3g} s, {kernel:.3g} s", ours / kernel, "<=", 8
    yield "build: gigabytes", "", memory / GIGABYTE, "<=", 1.5


def offsets():
    from boats import BOATS, tabulate

    from loftsman.offsets.write import format_table

    with tempfile.TemporaryDirectory() as folder:
        commands = []
        for stations in (13, 130):
            table = Path(folder, f"{stations}.csv")
            table.write_text(format_table(tabulate(BOATS["spoon bow and counter"], stations)))
            commands.append([*LOFTSMAN, "hydro", table])
        yield from tenfold("Ten times the offsets", *commands)


def lifts():
    usual, thin = (
        [*build("planked.toml", f"lifts.thickness={t} in"), "--only=lifts"] for t in (6.75, 0.675)
    )
    yield from tenfold("Ten times the lifts", usual, thin)


def moulds():
    def at(count):
        places = [f'"{4 + 44 * step / (count - 1):.3f} ft"' for step in range(count)]
        return build("planked.toml", f"moulds.at=[{', '.join(places)}]")

    yield from tenfold("Ten times the moulds", at(12), at(120))


ROWS = {
    "hydro": hydro,
    "build": whole,
    "offsets": offsets,
    "lifts": lifts,
    "moulds": moulds,
    "righting": righting,
    "cutting": cutting,
}


def main(names):
    missed = False
    for name in names or ROWS:
        for work, measured, ratio, sense, target in ROWS[name]():
            met = ratio >= target if sense == ">=" else ratio <= target
            missed |= not met
            verdict = "met" if met else "MISSED"
            print(f"{work:44} {measured:20} {ratio:6.2f} {sense} {target:<4} {verdict}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
