"""The parts of a lines plan: its grid, curves, views, lettering and sheet."""
