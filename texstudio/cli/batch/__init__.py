"""Running a command on many files."""
