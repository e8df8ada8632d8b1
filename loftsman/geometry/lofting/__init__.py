"""From `Offsets` to a `Hull`. `loft` has the steps in order, and docs/lofting.md the method.

They work on a `NormalisedTable`: lengths as fractions of the table's length, with the bow at
x = 0. That is why a hull does not change when its table is scaled, shifted or turned.
"""
