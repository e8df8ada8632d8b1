"""What a design weighs, and where."""

from loftsman.weighing.loading import Loading, loading_of

__all__ = ["Loading", "loading_of"]
