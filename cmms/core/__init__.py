"""Building blocks that every app shares."""
