"""Triangle meshes: of the hull and of parts, their booleans and their sections."""
