"""Work orders, maintenance plans, readings and the crew."""
