"""A projected table: its file, and the survey that calibrates it."""
