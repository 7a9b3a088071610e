"""Benchmarks, reported as ratios from one run."""
