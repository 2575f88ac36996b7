"""Pages of work orders, plans, meters and the crew."""
