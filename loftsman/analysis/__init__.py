"""From a `Hull` to numbers: hydrostatics and cross-checks."""
