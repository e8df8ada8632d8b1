"""What a row's label says: which line it is, and what was measured."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache

from loftsman.core.errors import InputError
from loftsman.core.quantities import plain_text
from loftsman.offsets.text.notation import UNIT_WORDS, TableUnits, is_dimension

_LONGEST_LABEL = 120


class Measure(Enum):
    """What the numbers of a row are."""

    HEIGHT = "heights"
    BREADTH = "half-breadths"
    DIAGONAL = "diagonals"
    POSITION = "positions"
    END_PROFILE = "end profiles"
    ANGLE = "angles"


class Kind(Enum):
    """What a label calls its row. The role that the line plays is settled later."""

    NONE = "none"  # nothing but a measure: a heading
    STATION = "station"
    LEVEL = "level"  # a bare dimension: a waterline or a buttock, by its heading
    WATERLINE = "waterline"
    BUTTOCK = "buttock"
    DIAGONAL = "diagonal"
    SHEER = "sheer"
    DECK = "deck"
    CHINE = "chine"
    RABBET = "rabbet"
    KEEL = "keel"
    OFF_SHELL = "off the shell"
    OTHER = "other"


@dataclass(frozen=True)
class LineLabel:
    """A label taken apart.

    `name` is `text` without its measure and unit. `mark` is what tells one waterline,
    buttock or diagonal from the next: a level, a number or a letter.
    """

    text: str
    name: str
    kind: Kind
    measure: Measure | None = None
    units: TableUnits | None = None
    mark: str = ""
    is_design_waterline: bool = False

    @property
    def is_heading(self) -> bool:
        return self.kind is Kind.NONE and self.measure is not None

    @property
    def names_a_line(self) -> bool:
        return self.kind not in (Kind.NONE, Kind.STATION, Kind.LEVEL, Kind.OTHER)

    def answers_to(self, name: str) -> bool:
        return name_key(name) in (name_key(self.text), name_key(self.name))


def _words(pattern: str) -> re.Pattern[str]:
    """Whole words, where an underscore or a digit also ends a word."""
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.IGNORECASE)


_DATUM = (
    r"(?:above|below|from|over|off|about|aft of|abaft|forward of) (?:the )?"
    r"(?:base ?(?:line)?|datum|[ld]\.?w\.?l\.?|water ?line|cent(?:re|er) ?line|c\.?l\.?"
    r"|bow|stem|stern|transom|[af]\.?p\.?)"
)
_MEASURES = (
    (Measure.END_PROFILE, _words(r"(?:end|stem|bow|stern) profiles?")),
    (
        Measure.BREADTH,
        _words(
            r"(?:half|1/2|\u00bd)[- _]?(?:breadths?|widths?|beams?|w|b)|breadths?|widths?|beam"
            r"|h\.?b\.?|plan|siding(?: of)?|y"
        ),
    ),
    (
        Measure.HEIGHT,
        _words(r"heights?|hts?\.?|h\.?a\.?b\.?|elevations?|depths?|z|(?<=[ _])h$|^h(?=[ _]|$)"),
    ),
    (
        Measure.POSITION,
        _words(r"(?:fore[- ](?:and[- ])?aft )?positions?|pos\.?|dist(?:ances?)?\.?|length|x"),
    ),
    (Measure.DIAGONAL, _words("diagonals")),
    (Measure.ANGLE, _words("^angles?")),
)
_EITHER = "|".join(
    dict(_MEASURES)[measure].pattern for measure in (Measure.BREADTH, Measure.HEIGHT)
)
_PAIR = re.compile(rf"\(?({_EITHER}|\bh\b) ?(?:[/,;&]| and ) ?({_EITHER}|\bh\b)\)?", re.IGNORECASE)
_TOTAL = re.compile(r"(?:grand |sub-? ?)?totals?|sums?|\u03a3", re.IGNORECASE)
_FILLER = _words(rf"{_DATUM}|(?:in )?f(?:ee)?t\W+in(?:ches)?\W+(?:eighths?|8ths)|offsets")
_UNIT = re.compile(
    rf"(?:[(\[] ?(?:in )?|(?<=[a-z])_|(?<=[a-z]{{2}}),? (?:in )?|(?<=\b[xyz])[ /])"
    rf"({'|'.join(UNIT_WORDS)})(?:\.? ?[)\]]|$)",
    re.IGNORECASE,
)
_STATION = re.compile(
    r"(?:axis )?(?:stations?|stn?s?|sta|sections?|frames?|mou?lds?|ordinates?|names?|lines?|#|no)"
    r"\.?(?: ?(?:no\.?|numbers?|names?|#))?"
)
_DESIGN_WATERLINE = _words(r"[ld]\.? ?w\.? ?l\.?|(?:load|design|datum) water ?line")
_FAMILIES = (
    (Kind.WATERLINE, _words(r"w\.? ?l\.?|water ?lines?")),
    (Kind.BUTTOCK, _words(r"buttocks?|butts?\.?|btk\.?|^b\.?l?\.?(?=[ _-]*[\d.])|^b(?= i+$)")),
    (Kind.DIAGONAL, _words(r"diagonal|diag\.?|^d\.?(?=[ _-]*\d)")),
)
_KINDS = (
    (
        Kind.OFF_SHELL,
        _words(
            r"coamings?|(?:in|out)?wales?|skeg|(?:rub|toe|cap)?rails?|cabin|guard|cockpit|rudder"
            r"|cent(?:re|er) ?board|trunk|house|seat|riser|thwart|sole|shaft|mast|clamp|carlins?"
        ),
    ),
    (Kind.DECK, _words(r"deck.*(?:cent(?:re|er)(?:line)?|c\.?l)|cent(?:re|er).*deck|crown|camber")),
    (Kind.SHEER, _words(r"she[ea]r(?:line)?|gunwale|gunn?el|deck")),
    (Kind.CHINE, _words("chines?|knuckles?")),
    (Kind.RABBET, _words(r"rabb[ei]t|rebate|fair ?body|canoe body")),
    (Kind.KEEL, _words(r"keel|profile|bottom|cent(?:re|er) ?line")),
)


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """A name without the case, spacing and stops that vary from typist to typist."""
    return re.sub(r"(?<!\d)\.(?!\d)|(?<=[a-z])\.|[ _]", "", plain_text(name))


@lru_cache(maxsize=4096)
def read_label(text: str) -> LineLabel:
    """Take a label apart."""
    text = " ".join(text.split())
    if is_dimension(text):
        return LineLabel(text, text, Kind.LEVEL, mark=plain_text(text))
    if _STATION.fullmatch(text.lower().rstrip(":")):
        return LineLabel(text, text, Kind.STATION)
    if len(text) > _LONGEST_LABEL:
        return LineLabel(text, text, Kind.OTHER)
    name, units = text.lstrip("# "), None
    if match := _UNIT.search(name):
        name, units = name[: match.start()] + name[match.end() :], UNIT_WORDS[match[1].lower()]
    measure = next((measure for measure, words in _MEASURES if words.search(name)), None)
    if measure is not None:
        name = dict(_MEASURES)[measure].sub(" ", _FILLER.sub(" ", name))
        name = re.sub(r"[(\[][ ,]*[)\]]|^\W*(?:of|at|to) ", "", name)
    name = " ".join(name.strip(" _:=,@/\\*").split())
    plain = plain_text(name).replace("_", " ")
    if not re.search(r"\w", plain):
        return LineLabel(text, "", Kind.NONE, measure, units)
    if _STATION.fullmatch(plain):
        return LineLabel(text, "", Kind.NONE if measure else Kind.STATION, measure, units)
    if is_dimension(name):
        mark = plain_text(name)
        if measure is Measure.HEIGHT and re.match("z", text, re.IGNORECASE):  # "z = 0.5"
            return LineLabel(text, text, Kind.WATERLINE, None, units, mark)
        return LineLabel(text, name, Kind.LEVEL, measure, units, mark)
    if plain in ("waterlines", "buttocks"):
        implied = Measure.BREADTH if plain == "waterlines" else Measure.HEIGHT
        return LineLabel(text, "", Kind.NONE, measure or implied, units)
    kind = next((kind for kind, words in _KINDS if words.search(plain)), Kind.OTHER)
    if kind is Kind.OTHER:
        return _family_label(LineLabel(text, name, kind, measure, units), plain)
    if kind is Kind.SHEER and measure is None and "profile" in plain:
        return LineLabel(text, re.sub("(?i)[ _]*profile", "", name), kind, Measure.HEIGHT, units)
    return LineLabel(text, name, kind, measure, units)


def paired_labels(text: str) -> tuple[LineLabel, LineLabel] | None:
    """Those of a line whose cells each hold two measures, such as "Chine HB/HAB"."""
    if (pair := _PAIR.search(text)) is None:
        return None
    first, second = (
        read_label(text[: pair.start()] + word + text[pair.end() :]) for word in pair.groups()
    )
    return (first, second) if first.name and first.measure is not second.measure else None


def is_total(text: str) -> bool:
    """Whether it labels a sum of the cells above or beside it."""
    return bool(_TOTAL.fullmatch(text.strip(" :")))


def _family_label(label: LineLabel, plain: str) -> LineLabel:
    """The label as a waterline, buttock or diagonal, if it is one."""
    for kind, words in ((Kind.WATERLINE, _DESIGN_WATERLINE), *_FAMILIES):
        if words.search(plain):
            rest = _FAMILIES[0][1].sub("", words.sub("", plain))
            mark = re.sub(r"^no\.? ?|\( ?\)", "", rest.strip(" =:@#")).strip(" ()")
            if kind is Kind.BUTTOCK:
                mark = mark.removesuffix("out").strip(" -")
            is_design = words is _DESIGN_WATERLINE and not mark.startswith(("+", "-"))
            return LineLabel(
                label.text, label.name, kind, label.measure, label.units, mark, is_design
            )
    return label


def unknown_name(key: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a setting that names a line or station which the table lacks."""
    names = list(dict.fromkeys(known))
    nearest = difflib.get_close_matches(name, names, n=1)
    cure = f'Did you mean "{nearest[0]}"?' if nearest else f"It has: {', '.join(names[:40])}."
    return InputError(f'offsets.{key} names "{name}", which is not in the table. {cure}')
