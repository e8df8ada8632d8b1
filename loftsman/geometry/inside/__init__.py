"""The inside of a hull: her inner skin, and the hollow of a carved one."""
