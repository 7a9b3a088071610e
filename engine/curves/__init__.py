"""Fractal curves: a projected IFS with detail, after Hnaidi, Guerin and Akkouche. See docs/methods/curves.md."""
