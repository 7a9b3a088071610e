"""Perlin and Hoffert's hypertexture: shapes with a soft region, whose density is modulated and then ray marched."""
