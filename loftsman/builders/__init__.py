"""From a `Hull` to the `Part`s that a builder cuts."""
