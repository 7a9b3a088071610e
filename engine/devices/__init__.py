"""Pens and the mouse."""
