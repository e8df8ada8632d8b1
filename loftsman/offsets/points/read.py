"""Read a list of points."""

from loftsman.offsets.corrections import correct_points
from loftsman.offsets.finish import finish_offsets, given_waterline
from loftsman.offsets.model import Offsets
from loftsman.offsets.points.lists import find_point_list, measure_points, stations_alone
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
    correct_points(points.rows, points.columns, settings, notes)
    points = stations_alone(points, notes)
    cloud = measure_points(points, settings, metadata, notes)
    waterline = given_waterline(cloud.notation, settings, metadata, notes)
    body = Stations(
        stations_of_points(cloud, settings, notes),
        "down" if cloud.up < 0 else "up",
        None if waterline is None else cloud.up * waterline,
    )
    notations = cloud.notation, cloud.position_notation
    return finish_offsets(source, body, {}, *notations, settings, metadata, notes)
