"""How a design stands up."""
