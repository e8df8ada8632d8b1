"""Tables that give both a port and a starboard side."""

import re
from dataclasses import replace

from loftsman.core.errors import InputError
from loftsman.offsets.tables.measuring import Run
from loftsman.offsets.text.labels import name_key, read_label

MOST_LOPSIDED = 0.02  # of the half-beam
_SIDE = re.compile(r"[(\[]?(?<![a-z])(port|starboard|stbd)(?![a-z])\.?[)\]]?", re.IGNORECASE)


def one_side(runs: list[Run], notes: list[str]) -> list[Run]:
    """The rows without the second of each port and starboard pair, which must agree."""
    kept = []
    firsts: dict[object, Run] = {}
    for run in runs:
        if not _SIDE.search(run.label.text):
            kept.append(run)
            continue
        label = read_label(_SIDE.sub("", run.label.text).strip(" _,"))
        first = firsts.setdefault((name_key(label.name), run.measure), run)
        if first is run:
            kept.append(replace(run, label=label))
            continue
        ours, theirs = run.values, first.values
        gaps = sorted(abs(abs(ours[name]) - abs(theirs[name])) for name in ours if name in theirs)
        if gaps and gaps[len(gaps) // 2] > MOST_LOPSIDED * max(map(abs, theirs.values())):
            raise InputError(
                f'is an asymmetric hull, which is not supported: "{first.label.text}" and '
                f'"{run.label.text}" differ. Give one side only.'
            )
        notes.append("Port and starboard agree, so only the first of each pair of rows is used.")
    return kept
