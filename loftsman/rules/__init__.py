"""Rules that turn a boat's dimensions into tables: scantlings and ratings."""
