"""Fins, bulbs, skegs, rudders and centreboards. Their settings are in `geometry.appendages`."""
