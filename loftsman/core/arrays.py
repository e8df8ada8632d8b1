"""The array types that every package uses, and the lengths of vectors.

A function on arrays states their shapes. One that does not takes and gives flat arrays of one
length, (n,), such as the sites and values of a curve; a single point or direction is (3,).
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Complexes: TypeAlias = NDArray[np.complex128]
Bools: TypeAlias = NDArray[np.bool_]
Vector: TypeAlias = tuple[float, float, float]


def unit_vectors(vectors: Floats) -> Floats:
    """Each scaled to a length of one along the last axis. One of no length stays so. Any shape."""
    return np.asarray(vectors / np.maximum(norms(vectors), 1e-300)[..., None])


def norms(vectors: Floats) -> Floats:
    """The length of each of (..., 3) vectors: shape (...). Quicker than `np.linalg.norm`."""
    return np.asarray(np.sqrt((vectors * vectors).sum(axis=-1)))


def as_complex(points: Floats) -> Complexes:
    """Points of a plane, from shape (..., 2) to (...). Angles and turns are then arguments."""
    return np.asarray(points[..., 0] + 1j * points[..., 1], np.complex128)
