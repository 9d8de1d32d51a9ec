"""The public functions, in a folder for each workspace. Each checks its arguments and hands on."""
