"""Storing what was read: comparing it with the stored log, writing the difference, and undoing that."""
