"""B-rep solids. No other package imports the CAD kernel, which takes seconds to load."""
