"""A mesh afloat at any heel and trim: stability, balance, and the heel under sail."""
