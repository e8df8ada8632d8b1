"""A chine hull in plywood (docs/panels.md)."""
