"""Sheet material: its rulings, the shape that it takes, and that shape laid flat."""
