"""Tables that set their lines side by side, each with its own x, y and z columns."""

from dataclasses import replace

import numpy as np

from loftsman.offsets.text.cells import Entry, is_blank, is_value, is_word
from loftsman.offsets.text.labels import Kind, LineLabel, Measure, read_label
from loftsman.offsets.text.notation import plain_number

_AXES = {Measure.POSITION: "x", Measure.BREADTH: "y", Measure.HEIGHT: "z"}


def with_stations(grid: list[list[Entry]]) -> list[list[Entry]] | None:
    """Side-by-side triples as a table with a station to a column; None for any other layout."""
    top = next((i for i, line in enumerate(grid) if sum(is_value(e.text) for e in line) >= 6), None)
    if top is None:
        return None
    body = [line for line in grid[top:] if sum(is_value(entry.text) for entry in line) >= 3]
    headed = _headed_columns(grid[max(top - 2, 0) : top])
    labels, header_rows = headed or (_bare_columns(body), 0)
    if not labels:
        return None
    first = min(labels)
    along = [column for column, label in labels.items() if label.measure is Measure.POSITION]
    header, positions = [], []
    for number, line in enumerate(body, 1):
        name = line[0].text if first and line[0].text else str(number)
        header.append(replace(line[0], text=name))
        positions.append(next((line[c] for c in along if not is_blank(line[c].text)), line[first]))
    rows = [("Station", header), ("Position", positions)]
    rows += [(label.text, [line[column] for line in body]) for column, label in labels.items()]
    used = {line[0].row for line in (*body, *grid[top - header_rows : top])}
    remarks = [
        [replace(line[0], text=" ".join(entry.text for entry in line if entry.text))]
        for line in grid
        if line[0].row not in used
    ]
    return remarks + [[replace(cells[0], text=text), *cells] for text, cells in rows]


def _headed_columns(above: list[list[Entry]]) -> tuple[dict[int, LineLabel], int] | None:
    """Each column's label, as "Keel x", and how many rows the labels took."""
    if not above:
        return None
    labels: dict[int, LineLabel] = {}
    header_rows, name = 1, ""
    for column, entry in enumerate(above[-1]):
        label = read_label(entry.text)
        if label.measure in _AXES and label.is_heading and len(above) > 1:
            # A name over three columns may stand above any one of them.
            start = column - len(labels) % 3
            name = " ".join(e.text for e in above[0][start : start + 3] if e.text)
            label, header_rows = read_label(f"{name} {entry.text}"), 2
        if label.measure in _AXES and label.kind is not Kind.NONE:
            labels[column] = label
        elif entry.text and column:
            return None
    measures = [label.measure for label in labels.values()]
    triples = [set(measures[start : start + 3]) for start in range(0, len(measures), 3)]
    if len(triples) < 2 or any(triple != set(_AXES) for triple in triples):
        return None
    return labels, header_rows


def _bare_columns(body: list[list[Entry]]) -> dict[int, LineLabel]:
    """Labels for unnamed triples, known by every third column running the boat's length."""
    width = len(body[0])
    if width % 3 or len(body) < 3 or any(is_word(e.text) for line in body for e in line):
        return {}
    numbers = np.array([[plain_number(e.text) for e in line] for line in body], dtype=float)
    if np.isnan(numbers).any():
        return {}
    spans = np.ptp(numbers, axis=0).reshape(-1, 3)
    steps = np.diff(numbers[:, ::3], axis=0)
    if spans[:, 0].min() <= 1.5 * spans[:, 1:].max() or np.ptp(np.sign(steps)):
        return {}
    return {
        column: read_label(f"Line {column // 3 + 1} {'xyz'[column % 3]}") for column in range(width)
    }
