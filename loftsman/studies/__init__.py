"""A `Boat` put to the analyses and the rules, with the results in words."""
