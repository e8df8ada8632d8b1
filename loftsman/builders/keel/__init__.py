"""A cast ballast keel: its lead line, bolts, pattern and mould. See `docs/keel.md`.

Only `kit` needs the CAD kernel, so her weights can be summed without it.
"""
