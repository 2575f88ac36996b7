"""Production counts and overall equipment effectiveness."""
