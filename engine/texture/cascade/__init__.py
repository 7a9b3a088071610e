"""Compound Poisson cascades: an endless plane, with as much detail as any zoom needs."""
