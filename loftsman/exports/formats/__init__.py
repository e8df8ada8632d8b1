"""A writer for each file format, and the `Drawing` that the flat ones take."""
