"""Pages: the operator's path, the board, the log, checks, reasons and labels."""
