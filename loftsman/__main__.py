"""Start the command: `loftsman`, or `python -m loftsman`."""

import gc
import os
import sys


def main() -> None:
    # These matrices are too small to share out, and sums made in one order always repeat.
    for library in ("OPENBLAS", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # or it searches every package
    # Most of a short run is imports, which leave nothing for the collector to find.
    gc.set_threshold(200_000, 20, 20)

    from loftsman.app import cli

    try:
        cli.main()
    finally:
        # Nor is there any need to search the heap on the way out, unless a built-up boat's solids
        # are in it: manifold3d would report those as leaked.
        if "loftsman.builders.structure.finish" not in sys.modules:
            gc.freeze()


if __name__ == "__main__":
    main()
