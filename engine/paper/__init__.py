"""Papers: built-in models, scans and height fields."""
