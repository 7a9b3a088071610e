"""Cascades for tests to share."""

import plumbago as pb
from plumbago.formats.tables import validated
from plumbago.texture.cascade.settings import CascadeSettings

BLOB = "60,40 200,60 220,200 130,150 40,210"
ZONES = [
    {
        "outline": BLOB,
        "law": "log-poisson",
        "pattern": "square",
        "zones": [{"outline": "130,0 300,0 300,130 130,130", "pattern": "cosine", "variance": 0.3}],
    }
]


def cascade(size=(256, 256), **settings):
    return pb.synthesize("cascade", size=size, backend="cpu", **settings)


def settings_for(size=(256, 256), **settings):
    return validated(CascadeSettings, {"method": "cascade", "size": size} | settings)


def averaged(field, side):
    return field.reshape(len(field) // side, side, -1, side).mean(axis=(1, 3), dtype=float)
