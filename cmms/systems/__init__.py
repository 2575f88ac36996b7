"""Production lines and what-if studies."""
