"""Reliability mathematics on NumPy and SciPy: no Django, no I/O."""
