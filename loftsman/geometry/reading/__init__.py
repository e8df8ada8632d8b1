"""What a table says of a hull's shape: her sections in order, the edges through them, her ends.

`read` has the steps in order. They work on a `NormalisedTable`: lengths as fractions of the
table's length, with the bow at x = 0. So a hull does not change when her table is scaled, shifted
or turned.
"""
