"""Read a list of points."""

from dataclasses import replace

from loftsman.offsets.finish import finish_offsets, given_waterline
from loftsman.offsets.model import Offsets
from loftsman.offsets.points.lists import find_point_list, measure_points
from loftsman.offsets.points.stations import stations_of_points
from loftsman.offsets.source import Source
from loftsman.offsets.tables.assemble import Stations
from loftsman.offsets.text.metadata import Metadata


def read_points(source: Source) -> Offsets | None:
    points = find_point_list(source.sheet, source.settings)
    if points is None:
        return None
    notes: list[str] = []
    metadata = Metadata(points.remarks)
    settings = metadata.under(source.settings)
    cloud = measure_points(points, settings, metadata, notes)
    waterline = given_waterline(cloud.notation, settings, metadata, notes)
    body = Stations(
        stations_of_points(cloud, settings, notes),
        "down" if cloud.up < 0 else "up",
        None if waterline is None else cloud.up * waterline,
    )
    offsets = finish_offsets(source, body, {}, cloud.notation, settings, metadata, notes)
    return replace(offsets, position_notation=cloud.position_notation)
