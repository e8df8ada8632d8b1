"""From the cells of a file to `Offsets`: dimensions, layouts and suspect cells."""
