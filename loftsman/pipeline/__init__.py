"""From a `Boat` to a built folder, a single kit, or a sweep."""
