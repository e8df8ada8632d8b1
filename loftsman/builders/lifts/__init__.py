"""A hull glued up from boards and carved (docs/lifts.md)."""
