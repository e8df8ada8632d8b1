"""What a design weighs, and where."""
