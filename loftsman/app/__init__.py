"""The `loftsman` command."""
