"""Takes a stroke off a layer or puts it back: by its patch if it has one, and else by retracing."""

from collections.abc import Iterable
from contextlib import AbstractContextManager

import numpy as np

from plumbago.drawing.history import PATCH_BYTES, Drawn, History, Patch
from plumbago.drawing.packing import DAMAGE
from plumbago.drawing.planes import BLANK, deepened, depth_of, lay_texels, texels_unlike
from plumbago.drawing.retracing import without_last
from plumbago.drawing.sweeping import tiles_under
from plumbago.drawing.tiles import Tiles, in_runs
from plumbago.kernels.interface import Array

MAX_PATCH_TILES = PATCH_BYTES // BLANK.nbytes


def patch_of(tiles: Array, wanted: Iterable[Array], present: Iterable[Array]) -> Patch:
    return Patch(dict(zip(tiles.tolist(), map(texels_unlike, wanted, present), strict=True)))


def swap(onto: Tiles, patch: Patch) -> Patch | None:
    """Lay a patch, and return the one that takes it back; or None, having changed nothing, if it is damaged."""
    try:
        texels = patch.by_tile()
        tiles = np.array(list(texels), np.int64)
        old = onto.read(tiles)
        new = deepened(old.copy(), max(map(depth_of, texels.values())))
        for data, planes in zip(texels.values(), new, strict=True):
            lay_texels(data, planes)
    except DAMAGE:
        return None
    onto.write(tiles, new)
    onto.count_change(tiles)
    return patch_of(tiles, old, new)


def take_off(onto: Tiles, history: History, last: Drawn) -> Patch | None:
    """Returns the patch that puts it back, unless that would be too large."""
    under, back = tiles_under(onto.ground, last), None
    for tiles in in_runs(under, MAX_PATCH_TILES):
        present = onto.read(tiles)
        onto.write(tiles, before := without_last(onto.ground, history, last, tiles, present))
        onto.count_change(tiles)
        back = patch_of(tiles, present, before) if len(tiles) == len(under) else None
    return back


def patch_before(onto: Tiles, history: History, last: Drawn, lock: AbstractContextManager[object]) -> Patch | None:
    """The patch that would take it off, unless that would be too large."""
    if not 0 < len(under := tiles_under(onto.ground, last)) <= MAX_PATCH_TILES:
        return None
    with lock:
        present = onto.read_settled(under)
    return patch_of(under, without_last(onto.ground, history, last, under, present), present)
