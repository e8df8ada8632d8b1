"""A true boat's table, as someone would type it, and the keys that go with it."""

from dataclasses import dataclass

import numpy as np

from fleet.hulls import ROUND

INCH = 0.0254
NOT_HERE = ("", "x", "-", "n/a", "0")


@dataclass(frozen=True)
class Typed:
    """`stations` are the true boat's x. With `turned`, the table's x runs from her stern."""

    layout: str
    text: str
    keys: dict
    stations: tuple
    turned: bool
    step: float


@dataclass(frozen=True)
class _Style:
    units: str
    step: float
    blank: str

    def __call__(self, metres):
        if metres is None:
            return self.blank
        steps = round(metres / self.step)
        if self.units == "ft-in-eighths":
            return f"{steps // 96}-{steps // 8 % 12}-{steps % 8}"
        return f"{steps * self.step:.4f}" if self.units == "m" else f"{steps * self.step * 1e3:g}"


def tabulate(boat, rng, count):
    """At `count` even stations. Rounding is never coarser than 0.1 % of her length."""
    steps = [step for step in (1e-4, 1e-3, INCH / 8, 5e-3) if step <= 1.001e-3 * boat.length]
    step = float(rng.choice(steps))
    units = "ft-in-eighths" if step == INCH / 8 else rng.choice(["m", "mm"])
    style = _Style(str(units), step, str(rng.choice(NOT_HERE)))
    has_chines = boat.section in ("vee", "flat", "many-chined")
    layouts = ["named lines", "named lines", "points by station", "points by line", "grid"]
    if not has_chines:
        layouts = ["classic", "classic", "classic", "grid", "points by station", "unnamed lines"]
    layout = str(rng.choice(layouts[:5] if boat.keel is not None else layouts))
    if layout == "grid" and boat.section == "many-chined":
        layout = "unnamed lines"

    x = np.linspace(0, boat.length, count)
    keys = {"units": style.units, "waterline": style(np.ptp(boat.grid[..., 2]) / 2)}
    traced = "points" in layout or ("lines" in layout and rng.random() < 0.5)
    if boat.transom_rake and not traced:
        keys["transom_rake"] = boat.transom_rake
    sections = [_section(boat, at, index, count, traced) for index, at in enumerate(x)]
    if "points" not in layout and boat.bow != "pram" and count > 8 and rng.random() < 0.1:
        sections, keys["bow_end"] = sections[1:], "stem"  # only the moulds are given
    turned = bool(rng.random() < 0.3)
    if "bow_end" in keys:
        keys["bow"] = "high-x" if turned else "low-x"

    def along(at):
        return style(boat.length - at if turned else at)

    if "points" in layout:
        text = _points(boat, sections, layout, style, along, rng)
    else:
        rows = _lines(boat, sections, layout, style, along, traced, rng)
        if layout in ("classic", "grid"):
            rows = _with_planes(boat, rows, sections, layout, style, rng)
        text = _sheet(rows, sections, along, rng)
    return Typed(layout, text, keys, tuple(section.x for section in sections), turned, step)


@dataclass(frozen=True)
class _Section:
    """`points` are (x, y, z), one for each of the grid's `columns`."""

    x: float
    columns: np.ndarray
    points: np.ndarray
    is_end: bool

    def on(self, column):
        found = np.flatnonzero(self.columns == column)
        return self.points[found[0]] if len(found) else None

    def crossing(self, axis, level):
        """The lowest place where it reaches a half-breadth (axis 1) or a height (axis 2)."""
        off = self.points[:, axis] - level
        at = np.flatnonzero((off[:-1] <= 1e-9) & (off[1:] > 1e-9))
        if not len(at):
            return None
        share = off[at[0]] / (off[at[0]] - off[at[0] + 1])
        return self.points[at[0]] + share * (self.points[at[0] + 1] - self.points[at[0]])


def _section(boat, x, index, count, traced):
    """An end column is measured on a transom, and on a stem only if positions are given too."""
    is_end = index in (0, count - 1)
    if is_end and (traced or (index and boat.transom_rake)):
        return _Section(x, np.arange(ROUND + 1), boat.grid[-1 if index else 0], True)
    columns, points = boat.section_at(x)
    points = np.insert(points, 0, x, axis=1)
    if np.ptp(points[:, 2]) < 0.01 * np.ptp(boat.grid[..., 2]):
        columns, points = columns[-1:], points[-1:]
    return _Section(x, columns, points, is_end)


def _even_columns(boat, rng):
    """Her chines; and unless they are all that she has, lines between them."""
    if boat.section in ("vee", "flat", "many-chined"):
        return sorted(boat.seams)
    return np.linspace(0, ROUND, rng.choice([9, 11, 13]))[1:-1].astype(int).tolist()


def _lines(boat, sections, layout, style, along, traced, rng):
    """Rows of (heading, name, cells) for the lines that run fore and aft."""
    lines = {"Sheer": ROUND}
    if layout == "unnamed lines":
        lines |= {f"L{n}": column for n, column in enumerate(_even_columns(boat, rng), 1)}
    elif layout != "grid":
        lines |= {f"Chine {n}": column for n, column in enumerate(sorted(boat.seams), 1)}
    rows = []
    for name, column in lines.items():
        points = [section.on(column) for section in sections]
        if name.startswith("Chine"):  # a chine that fades is tabulated only where it can be seen
            points = [p if p is not None and p[0] >= boat.seams[column] else None for p in points]
        rows += _rows_of(name, points, style, along, traced)
    feet = [section.points[0] if len(section.points) > 1 else None for section in sections]
    is_sided = boat.grid[:, 0, 1].any() and not (layout == "grid" and boat.section == "flat")
    if boat.keel is None:
        name = (
            "Bottom" if boat.section == "flat" else str(rng.choice(["Keel", "Rabbet", "Profile"]))
        )
        return rows + _rows_of(name, feet, style, along, traced, is_sided)
    keel = [boat.keel_at(section.x) for section in sections]
    if layout == "grid":  # no rabbet: the profile is the keel's, where she has one
        keel = [z if z is not None or f is None else f[2] for z, f in zip(keel, feet, strict=True)]
    else:
        rows += _rows_of("Rabbet", feet, style, along, traced)
    return [*rows, ("Heights", "Keel", list(map(style, keel)))]


def _rows_of(name, points, style, along, traced, has_breadths=True):
    def cells(axis, write):
        return [style.blank if point is None else write(point[axis]) for point in points]

    rows = [("Heights", name, cells(2, style))]
    rows += [("Half-breadths", name, cells(1, style))] * bool(has_breadths)
    return rows + [("Positions", name, cells(0, along))] * traced


def _with_planes(boat, rows, sections, layout, style, rng):
    """Waterlines and buttocks. A stem's column may give its siding all the way down."""
    low = min(boat.grid[..., 2].min(), np.inf if boat.keel is None else boat.keel[:, 1].min())
    top, beam = boat.grid[:, -1, 2].min(), boat.grid[..., 1].max()
    sided_ends = rng.random() < 0.4
    for level in np.linspace(low, top, rng.integers(8, 14) if layout == "grid" else 8)[1:-1]:
        level, cells = round(level / style.step) * style.step, []
        for section in sections:
            point, keel = section.crossing(2, level), boat.keel_at(section.x)
            if point is None and keel is not None and keel <= level < section.points[0, 2]:
                point = section.points[0]
            if point is None and sided_ends and section.is_end and len(section.points) == 1:
                point = section.points[0]
            cells.append(style(None if point is None else point[1]))
        rows.append(("Half-breadths", f"WL {style(level)}", cells))
    count = rng.integers(3, 6) if layout == "classic" else rng.choice([0, 3])
    for out in np.linspace(0, beam, count + 2)[1:-1]:
        out = round(out / style.step) * style.step
        points = [section.crossing(1, out) for section in sections]
        cells = [style(None if point is None else point[2]) for point in points]
        if any(point is not None for point in points):
            rows.append(("Heights", f"Buttock {style(out)}", cells))
    return rows


def _sheet(rows, sections, along, rng):
    """Under headings with a column for each station, or else with a row for each."""
    grid = [["Station", *map(str, range(len(sections)))]]
    grid.append(["Position", *(along(section.x) for section in sections)])
    by_rows = rng.random() < 0.35 and not any(heading == "Positions" for heading, _, _ in rows)
    for heading in ("Heights", "Half-breadths", "Positions"):
        own = [(name, cells) for under, name, cells in rows if under == heading]
        grid += [[heading]] * bool(own and not by_rows)
        for name, cells in own:
            is_plane = name.startswith(("WL", "Buttock"))
            grid.append([f"{name} {heading[:-1].lower()}" if by_rows and not is_plane else name])
            grid[-1] += cells
    return "".join(",".join(row) + "\n" for row in (zip(*grid, strict=True) if by_rows else grid))


def _points(boat, sections, layout, style, along, rng):
    columns = [0, *_even_columns(boat, rng), ROUND]
    if layout == "points by line":
        blocks = [[section.on(column) for section in sections] for column in columns]
        if boat.section == "flat":
            blocks.insert(0, [None if p is None else p * [1, 0, 1] for p in blocks[0]])
    else:
        blocks = []
        for section in sections:
            foot, keel = section.points[0], boat.keel_at(section.x)
            below = [] if keel is None else [np.array([*foot[:2], keel])]
            middle = (below or [foot])[0] * [1, 0, 1]
            below = [middle, *below] if foot[1] > style.step else below
            blocks.append([*below, foot, *map(section.on, columns[1:])])
    gap = "\n" if layout == "points by line" or rng.random() < 0.5 else ""
    return gap.join(
        "".join(f"{along(p[0])} {style(p[1])} {style(p[2])}\n" for p in block if p is not None)
        for block in blocks
    )
