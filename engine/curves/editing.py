"""Amplifies an outline's detail, or gives it that of another."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from plumbago.curves import bands
from plumbago.curves.ifs import Ifs
from plumbago.curves.sampling import length_of
from plumbago.formats.contents import Floats
from plumbago.formats.outlines import Outline


def _beyond(outline: Outline) -> dict[str, Any]:
    return bands.AROUND if outline.is_closed else bands.ONWARD


def _scaled(details: list[Floats], gains: Sequence[float]) -> list[Floats]:
    return [detail * gain for detail, gain in zip(details, reversed(gains), strict=True)]


def amplify(outline: Outline, ifs: Ifs, gains: Sequence[float], classic: bool = False) -> Outline:
    """With a gain for each level, from the finest. `classic` keeps to the paper's one placing of the blocks."""
    if classic:
        coarse, details = ifs.analyse(outline.points, len(gains))
        return outline._replace(points=ifs.synthesise(coarse, _scaled(details, gains)))
    return outline._replace(points=bands.amplified(outline.points, ifs, gains, _beyond(outline)))


def frames_along(points: Floats, is_closed: bool = False) -> Floats:
    """(count, d, d): at each point the tangent, and then normals that twist as little as they can."""
    ahead = np.roll(points, -1, axis=0) - np.roll(points, 1, axis=0) if is_closed else np.gradient(points, axis=0)
    lengths = np.linalg.norm(ahead, axis=1, keepdims=True)
    tangents = np.where(lengths > 0, ahead / np.maximum(lengths, 1e-300), np.eye(points.shape[1])[0])
    if points.shape[1] == 2:
        return np.stack([tangents, tangents[:, ::-1] * [-1, 1]], axis=1)
    centred = points - points.mean(axis=0)
    normal, normals = np.cross(centred, tangents).sum(axis=0), np.empty_like(points)  # the axis that it runs around
    for index, tangent in enumerate(tangents):
        normal = normal - (normal @ tangent) * tangent
        if not normal @ normal > 1e-20:
            normal = np.cross(tangent, np.eye(3)[np.abs(tangent).argmin()])
        normals[index] = normal = normal / np.sqrt(normal @ normal)
    if is_closed:  # once round a loop in space they come back turned, and that turn is shared out along it
        twist = np.arctan2(np.cross(normal, normals[0]) @ tangents[0], normal @ normals[0])
        angles = twist * np.arange(len(points))[:, None] / len(points)
        normals = normals * np.cos(angles) + np.cross(tangents, normals) * np.sin(angles)
    return np.stack([tangents, normals, np.cross(tangents, normals)], axis=1)


def _turning(outline: Outline) -> float:
    """1 or -1, for the two ways round in the plane. An open outline has no outside, and counts as 1."""
    x, y = (outline.points - outline.points.mean(axis=0)).T
    return 1.0 if not outline.is_closed or x @ np.roll(y, -1) >= y @ np.roll(x, -1) else -1.0


def transfer(shape: Outline, texture: Outline, ifs: Ifs, gains: Sequence[float], classic: bool = False) -> Outline:
    """The shape with the texture's finest levels, each times its gain. Both have as many points.

    Detail is scaled by the ratio of their lengths, and turned to follow the shape, so that teeth still point outward.
    `classic` moves the vectors of detail as they are, but for that scale.
    """
    levels = len(gains)
    base, bare = (amplify(each, ifs, [0.0] * levels, classic) for each in (shape, texture))
    scale = length_of(base) / length_of(bare)
    if classic:
        coarse, details = ifs.analyse(shape.points, levels)[0], ifs.analyse(texture.points * scale, levels)[1]
        return shape._replace(points=ifs.synthesise(coarse, _scaled(details, gains)))
    detail = amplify(texture, ifs, gains).points - bare.points
    local = np.einsum("pij,pj->pi", frames_along(bare.points, bare.is_closed), detail) * scale
    if detail.shape[1] == 2:
        local[:, 1] *= _turning(base) * _turning(bare)
    if texture.is_closed and not shape.is_closed:  # a loop has detail where it is cut, which would move the ends
        from_end = np.minimum(steps := np.arange(len(local)), steps[::-1])
        local *= np.sin(np.pi / 2 * np.minimum(from_end / ifs.branches**levels, 1))[:, None]
    return shape._replace(
        points=base.points + np.einsum("pij,pi->pj", frames_along(base.points, base.is_closed), local)
    )
