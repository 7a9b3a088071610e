"""Measures of textures, and plots of them."""
