"""A kit's chapter. Nothing here knows one builder from another."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any, TypeAlias

from loftsman.builders.part import Kit
from loftsman.core.figures import Table
from loftsman.core.units import Units
from loftsman.exports.html.document import (
    Chapter,
    Gallery,
    Link,
    Links,
    Notes,
    Picture,
    TextGrid,
    Thumbnail,
)
from loftsman.exports.shop.drawings import CUT
from loftsman.exports.shop.plan import stock_name
from loftsman.pipeline.report import blocks

Record: TypeAlias = Mapping[str, Any]  # a part of build.json

_MOST_ROWS = 30
_MOST_NAMED = 6  # pieces, under a sheet


def kit_chapter(name: str, kit: Kit, manifest: Record, units: Units) -> Chapter:
    def is_ours(path: str) -> bool:
        return path.startswith(f"{name}/")

    own_files = manifest["kits"][name]["files"]
    parts = [part for part in manifest["parts"] if any(map(is_ours, part["files"].values()))]
    sheets = [sheet for sheet in manifest["sheets"] if sheet["kit"] == name]
    listed = {path for record in (*parts, *sheets) for path in record["files"].values()}
    others = [path for path in manifest["files"] if is_ours(path) and path not in listed]
    pictures = sorted(
        (path for path in others if path.endswith((".png", ".svg"))),
        key=lambda path: path != own_files.get("picture"),
    )
    shop_units = units.shop
    return Chapter(
        name.capitalize(),
        (
            *(Picture(path, _caption(path)) for path in pictures),
            blocks.figure_block(kit.figures, units),
            Notes(kit.notes),
            blocks.by_name(path for path in others if path not in pictures),
            Gallery(
                "Sheets and boards" if any(s["board"] for s in sheets) else "Sheets",
                tuple(_thumbnail(sheet, shop_units) for sheet in sheets),
            ),
            _part_files(parts),
            *(_table(table, units) for table in kit.tables),
        ),
    )


def _table(table: Table, units: Units) -> TextGrid:
    """A long one is for looking things up in, and must not stand between a reader and the rest."""
    return replace(
        blocks.off_the_rule(table, units.shop if table.fine else units),
        folded=len(table.rows) > _MOST_ROWS,
        printed=True,
    )


def _caption(path: str) -> str:
    return PurePosixPath(path).stem.replace("-", " ").capitalize()


def _formats(files: Mapping[str, str]) -> Links:
    return Links(tuple(Link(kind.replace("_", " ").upper(), path) for kind, path in files.items()))


def _thumbnail(sheet: Record, units: Units) -> Thumbnail:
    stock = stock_name(sheet["material"], sheet["thickness"], units)
    size = " by ".join(map(units.stock, sheet["size"]))
    pieces = sheet["pieces"]
    named = ", ".join(pieces[:_MOST_NAMED])
    if len(pieces) > _MOST_NAMED:
        named += f" and {len(pieces) - _MOST_NAMED} more"
    caption = f"{stock}, {size}, {100 * sheet['yield']:.0f} % used. {named}."
    files = sheet["files"]
    return Thumbnail(
        files["svg"],
        CUT.name,
        f"{'Board' if sheet['board'] else 'Sheet'} {sheet['name']}",
        caption,
        _formats(files),
    )


def _part_files(parts: Sequence[Record]) -> TextGrid:
    rows = tuple((part["name"], str(part["quantity"]), _formats(part["files"])) for part in parts)
    return TextGrid("Each part's own files", ("Part", "Quantity", "Files"), rows, folded=True)
