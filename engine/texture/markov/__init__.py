"""Markov textures: cells sampled row by row from a table of windows, and then drawn as grains."""
