"""Between files and cells."""
