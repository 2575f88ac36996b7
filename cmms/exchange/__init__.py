"""Reading users' files into the plant."""
