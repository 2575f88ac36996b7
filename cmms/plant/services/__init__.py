"""Every write to the plant. Each marks the figures that it outdates, in its own transaction."""
