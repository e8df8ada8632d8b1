"""Small tables, and ways to compare what is read from them."""

import csv
import io

import numpy as np

INCH = 0.0254

SKIFF = """\
Station,Stem,1,2,3,Transom
Position,0-0-0,3-0-0,6-0-0,9-0-0,12-0-0
Heights
Sheer,2-6-0,2-2-4,2-0-3,2-0-1,2-1-6
Chine,1-2-0,0-9-2,0-6-5,0-7-1,0-10-4
Keel,1-2-0,0-3-1,0-1-0,0-2-3,0-7-0
Half-breadths
Sheer,0-0-6,1-7-2,2-3-4,2-3-1,1-10-0
Chine,0-0-6,1-1-3,1-10-2,1-10-5,1-6-4
"""


def rows_of(text):
    rows = list(csv.reader(io.StringIO(text)))
    width = max(map(len, rows))
    return [row + [""] * (width - len(row)) for row in rows]


def text_of(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return text.getvalue()


def transposed(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def wigley(x, z):
    """Half-breadth of a 10 by 1 by 0.625 m Wigley hull with its keel at z = 0."""
    return 0.5 * (1 - (x / 5 - 1) ** 2) * (1 - (1 - z / 0.625) ** 2)


def wigley_points(stations=11, waterlines=6):
    return [
        (x, round(wigley(x, z), 6), z)
        for x in np.linspace(0, 10, stations).round(6).tolist()
        for z in np.linspace(0, 0.625, waterlines).round(6).tolist()
    ]


def shape(offsets):
    """Every point with its role, in an order that does not depend on the layout."""

    def rounded(value):
        return -99.0 if value is None else round(value, 7)

    return sorted(
        (point.line.role.value, rounded(point.x), rounded(point.y), rounded(point.z))
        for station in offsets.stations
        for point in station.points
    )


def roles(offsets):
    return {line.name: line.role.value for line in offsets.lines}


def point_at(offsets, station, line):
    [found] = [s for s in offsets.stations if s.name == station]
    [point] = [p for p in found.points if p.line.name == line]
    return point


def noted(offsets, *words):
    return any(all(word in note for word in words) for note in offsets.notes)
