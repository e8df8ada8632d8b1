"""What makes a section of the design file a builder's."""

from typing import ClassVar

from loftsman.core.settings import Section


class BuilderSettings(Section):
    """A section that starts a builder. Naming it in `Design` is all that registers one.

    `make_kit` is "module:function", from `Forms` and these settings to a `Kit`. It is named and
    not imported, so that reading a design loads no builder. A builder that needs more of the boat
    than her hull has none, and is called from `pipeline.adapters`.
    """

    make_kit: ClassVar[str]
