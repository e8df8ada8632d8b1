"""What plywood and planked boats have in common: pieces, stems, fit-out, blades and joints."""
