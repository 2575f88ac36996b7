"""The writes of work orders, plans and readings. Each takes its turn on the machine, as stops do."""
