"""The manager's pages: the plant dashboard and machine reports."""
