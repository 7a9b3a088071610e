"""Example scenes."""
