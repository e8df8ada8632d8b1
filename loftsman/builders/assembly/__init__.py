"""Every kit's parts as one boat: the order that they go together in, and the proof."""
