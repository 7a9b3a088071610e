"""Outlines to work on."""

import numpy as np


def gear(count=256, teeth=16, depth=0.05, radius=1.0):
    """Its teeth are narrow and point outward."""
    turn = np.linspace(0, 2 * np.pi, count, endpoint=False)
    radii = radius * (1 + depth * ((1 + np.cos(teeth * turn)) / 2) ** 3)
    return np.column_stack([radii * np.cos(turn), radii * np.sin(turn)])


def rough_walk(count, dimensions=2, seed=0):
    return np.random.default_rng(seed).normal(size=(count, dimensions)).cumsum(axis=0)


def write_rows(path, points):
    np.savetxt(path, points, delimiter=",", header=",".join("xyz"[: points.shape[1]]), comments="")


def read_rows(path):
    return np.loadtxt(path, delimiter=",", skiprows=1)
