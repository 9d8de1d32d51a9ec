"""Images, tables and archives on disk. Every write is atomic."""
