"""Forms of work orders, plans and meters."""
