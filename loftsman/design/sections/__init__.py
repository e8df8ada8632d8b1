"""The sections of the design file that no lower package owns."""
