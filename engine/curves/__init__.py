"""Fractal curves: a projected IFS with detail, after Hnaidi, Guerin and Akkouche. docs/curves.md has the model."""
