"""Change a hull by numbers. What comes out is an ordinary hull."""
