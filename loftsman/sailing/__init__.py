"""How a design stands up and how she balances: her analysis, set out for a report."""
