"""Spoil one cell of a table's text, as a typist might."""

import re

_NUMBER = re.compile(r"(?<![\w.\-])-?\d[\d.\-]*(?![\w.])")


def spoilt(text, rng):
    """With one number changed or blanked, or two neighbours swapped."""
    cells = list(_NUMBER.finditer(text))
    index = int(rng.integers(len(cells) - 1))
    cell, following = cells[index : index + 2]
    way = rng.choice(["digit", "digit", "other", "zero", "blank", "swap"])
    if way == "swap":
        between = text[cell.end() : following.start()]
        return text[: cell.start()] + following[0] + between + cell[0] + text[following.end() :]
    place = rng.choice([at for at, letter in enumerate(cell[0]) if letter.isdigit()][:3])
    new = {
        "digit": f"{cell[0][:place]}{rng.integers(10)}{cell[0][place + 1 :]}",
        "other": cells[rng.integers(len(cells))][0],
        "zero": "0",
        "blank": "",
    }[way]
    return text[: cell.start()] + new + text[cell.end() :]
