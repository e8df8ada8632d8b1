"""Where the first release's manual finds this. Its home is `meshes.slices`."""

from loftsman.geometry.meshes.slices import section_at

__all__ = ["section_at"]
