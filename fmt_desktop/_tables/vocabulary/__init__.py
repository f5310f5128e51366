"""The fields of each table, and the words and values that people write for them."""
