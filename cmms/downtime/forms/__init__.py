"""Forms for the operator, the log and the set-up of reasons."""
