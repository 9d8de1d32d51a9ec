"""What a person edits: sources, tables, undo history and the project file. Nothing here uses Qt."""
