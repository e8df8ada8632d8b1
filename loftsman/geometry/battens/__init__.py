"""Fair curves through noisy offsets, and the slips among those."""
