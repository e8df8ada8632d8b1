"""Each builder's section of the design file.

They stand apart from the builders so that reading a design loads none of those.
"""
