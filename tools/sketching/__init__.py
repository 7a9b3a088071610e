"""Programs that compose the strokes of the example scenes."""
