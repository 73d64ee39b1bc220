"""Finding and reading trade tables in files, and writing results back."""
