"""The managers' pages, with their charts and downloads."""
