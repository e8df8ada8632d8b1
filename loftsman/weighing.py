"""Where the manual finds this. Its home is `studies.weights.loading`."""

from loftsman.studies.weights.loading import Loading, loading_of

__all__ = ["Loading", "loading_of"]
