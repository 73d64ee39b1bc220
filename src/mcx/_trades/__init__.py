"""The columns that mcx knows, and the reading of cells into typed trades."""
