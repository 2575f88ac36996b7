"""When plans fall due."""
