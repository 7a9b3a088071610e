"""The .plumbago document: its tables, and the journal that keeps it up to date."""
