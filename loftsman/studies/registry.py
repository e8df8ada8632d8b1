"""The studies that a build makes, each under its name in `build.json`."""

from collections.abc import Callable, Mapping
from pathlib import Path

from loftsman.studies.balance import write_balance
from loftsman.studies.context import StudyContext
from loftsman.studies.rating import write_rating
from loftsman.studies.sails.study import write_sails
from loftsman.studies.stability.study import write_stability
from loftsman.studies.study import Study
from loftsman.studies.weights.study import write_weights

# Each writes its own files in the folder, or returns None if the design lacks what it needs.
STUDIES: Mapping[str, Callable[[StudyContext, Path], Study | None]] = {
    "weights": write_weights,
    "stability": write_stability,
    "balance": write_balance,
    "sails": write_sails,
    "rating": write_rating,
}


def write_studies(context: StudyContext, folder: Path) -> dict[str, Study]:
    return {name: study for name, write in STUDIES.items() if (study := write(context, folder))}
