"""Base classes of the REST API: who is calling, and which rows they may see."""
