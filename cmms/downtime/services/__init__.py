"""Every write to the log. Each marks the figures that it outdates, in its own transaction."""
