"""What the dispatcher edits, and its file format."""
