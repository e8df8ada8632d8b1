"""From the design file to a `Boat`."""
