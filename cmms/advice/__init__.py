"""Pages that rank maintenance advice and show its evidence."""
