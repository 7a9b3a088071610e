"""Scene files: a sheet and the strokes to draw on it."""
