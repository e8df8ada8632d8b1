"""The set-up for a planked hull (docs/moulds.md)."""
