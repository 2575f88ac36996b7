"""Pages of issued summaries, subscriptions and outgoing mail."""
