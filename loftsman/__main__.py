"""Start the command: `loftsman`, or `python -m loftsman`."""

import gc
import os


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
        gc.freeze()  # nor is there any need to search the heap on the way out


if __name__ == "__main__":
    main()
