"""Lists of x y z points."""
