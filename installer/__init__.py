"""Building the Windows installer, on Linux. docs/reference/install.md says what that needs."""
