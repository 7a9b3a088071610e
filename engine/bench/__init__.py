"""What `plumbago bench` measures.

A benchmark is a module whose `measure(backend)` gives rows of figures, named with their units. If a GPU can change its
times, the module's `TIME` names the column to compare, and the columns before that one say what a row is.
"""

MODULES = {
    "replay": "replay",
    "media": "media",
    "open": "opening",
    "frame": "frames",
    "table": "table",
    "export": "export",
    "material": "material",
    "cascade": "cascades",
    "curve": "curves",
    "wei-levoy": "wei_levoy",
    "de-bonet": "de_bonet",
    "markov": "markov",
    "threads": "threads",
    "scaling": "scaling",
    "commands": "commands",
    "mypaint": "peers.mypaint",
    "gmic": "peers.gmic",
    "opencv": "peers.opencv",
    "fastnoiselite": "peers.fastnoiselite",
    "pyrtools": "peers.pyrtools",
}

OWN_INPUTS = {"mypaint": "strokes", "gmic": "example", "opencv": "example"}
"""The option that gives a benchmark the user's file. Its `measure` then takes what was read as a second argument."""
