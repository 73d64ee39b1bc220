"""CSV and its relatives, read and written so that every field stays as it was typed."""
