"""The advice's own pages: by machine and part, pooled by type, ranked over the plant, and with its evidence."""
