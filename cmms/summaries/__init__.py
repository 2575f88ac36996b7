"""Monthly and yearly summaries and outgoing mail."""
