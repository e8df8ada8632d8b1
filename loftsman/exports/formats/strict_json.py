"""JSON that every reader takes."""

import json
import math

import numpy as np


def to_json(record: object) -> str:
    """Strict JSON, which has no way to write NaN but as null."""
    return json.dumps(_finite(record), indent=2, allow_nan=False)


def _finite(value: object) -> object:
    if isinstance(value, np.generic):
        return _finite(value.item())
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
