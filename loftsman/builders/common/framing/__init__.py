"""What stands inside a skin: frames, floors, bulkheads and the stem (docs/frames.md)."""
