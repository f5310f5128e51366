"""The frame, its menus and its files."""
