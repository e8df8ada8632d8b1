"""The array types that every package uses, and the lengths of vectors."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Bools: TypeAlias = NDArray[np.bool_]
Vector: TypeAlias = tuple[float, float, float]


def unit_vectors(vectors: Floats) -> Floats:
    """Each scaled to a length of one along the last axis. One of no length stays so."""
    return np.asarray(vectors / np.maximum(norms(vectors), 1e-300)[..., None])


def norms(vectors: Floats) -> Floats:
    """The length of each of (..., 3) vectors: shape (...). Quicker than `np.linalg.norm`."""
    return np.asarray(np.sqrt((vectors * vectors).sum(axis=-1)))
