"""Fins, bulbs, skegs, rudders and centreboards, drawn from a few figures each."""
