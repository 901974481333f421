"""Books: one contract a row, in any container."""
