"""From `Offsets` to a `Hull`: fairing, sections, the mesh and the solid."""
