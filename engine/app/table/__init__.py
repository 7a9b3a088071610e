"""The windows of a projected table: calibrating it, and drawing on it."""
