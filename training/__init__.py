"""Training the networks whose weights ship in the package: a folder for each, and what they share."""
