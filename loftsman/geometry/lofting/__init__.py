"""The steps of `geometry.loft`, in the order that a loftsman takes them.

Everything here works on the `Floor`: lengths as fractions of the table's length, with the
bow at x = 0. That is why a hull does not change when its table is scaled, shifted or turned.
"""
