"""The figures of docs/limits.md are those of the code."""

import math
import re
from importlib import import_module

import pytest

from support.needs import ROOT

CONSTANTS = {
    "A picture that is read": "formats.picture_limits MAX_IMAGE_PIXELS MAX_CHANNELS MAX_DECODED_BYTES MAX_TRUE_DPI",
    "A picture that is written": "batch.orders MAX_WIDTH MAX_HEIGHT",
    "A sheet": "drawing.sizes MIN_SIDE_MM MAX_SIDE_MM MIN_DPI MAX_DPI; drawing.drawing MAX_ARRAY_PIXELS",
    "A stroke": "formats.stroke MAX_STROKE_SAMPLES MIN_WIDTH_MM MAX_WIDTH_MM",
    "A drawing": "drawing.arrangement MAX_LAYERS; drawing.underlay MAX_SIDE_PX",
    "A document's parts, unpacked": "drawing.packing MAX_UNPACKED_BYTES; drawing.storage.rows MAX_FACTS_BYTES; "
    "drawing.storage.store MAX_TILE_BYTES",
    "A texture": "texture.base MAX_SIDE; texture.synthesis MAX_PIXELS",
    "A texture made in one piece": "texture.frame.settings MAX_PIXELS; texture.wei_levoy.settings MAX_PIXELS; "
    "texture.pyramids.settings MAX_PIXELS; texture.cross_jain.settings MAX_PIXELS; texture.whole LEAST_COUNTED_SIDE",
    "`markov`": "texture.markov.cells MAX_CELLS MAX_ACROSS; texture.markov.joint MAX_ENTRIES",
    "A cascade": "texture.cascade.formula MAX_LENGTH; texture.cascade.patterns MAX_ENTRIES; "
    "texture.cascade.settings MAX_ZONES MAX_PATCHES; texture.cascade.outlines MAX_POINTS",
    "A sweep": "scene.sweeps MAX_VARIANTS",
    "A text file": "formats.files MAX_TEXT_BYTES",
    "Stroke CSV, outlines, evemu": "formats.rows MAX_LINES MAX_LINE_CHARS MAX_TITLE_LINES; "
    "formats.stroke_csv.table MAX_COLUMNS",
    "Quick Draw": "formats.rows MAX_LINES; formats.quickdraw MAX_JSON_ITEMS",
    "A TOML file": "formats.tables MAX_TOML_BYTES; curves.model_file MAX_MODEL_BYTES; curves.ifs MAX_POINTS",
    "Values in TOML and JSON": "formats.nesting MAX_DEPTH MAX_DIGITS",
    "A stroke's samples": "formats.outlines.outline MAX_COORDINATE",
    "A scene": "formats.contents MAX_SAMPLES; formats.names MAX_PATH_CHARS",
    "A scene's sweep, written out": "scene.sweeps MAX_SWEPT_CHARS",
    "A table's projectors": "devices.table.table MAX_PROJECTORS",
    "Gzipped or zipped XML, once unpacked": "formats.files MAX_TEXT_BYTES",
    "XML": "formats.markup MAX_ELEMENTS MAX_ATTRIBUTES MAX_LEVELS MAX_DEFAULTS",
    "An XML namespace or an SVG's entity": "formats.markup MAX_DEFINED_LENGTH MAX_ENTITY_GROWTH",
    "SVG": "formats.svg.budget MAX_DEPTH MAX_COPIES MAX_SUBPATHS",
    "SVG style sheets": "formats.svg.sheets MAX_SHEET_CHARACTERS MAX_STEPS MAX_STEPS_EACH",
    "SVG shapes": "formats.lifting MAX_DASHES; formats.svg.styles MAX_DASH_LENGTHS",
    "InkML": "formats.inkml.contexts MAX_CHANNELS MAX_DEPTH; formats.inkml MAX_VALUES; formats.inkml.views MAX_VIEWED",
    "Pens and fingers in reach of one source": "devices.reporting MAX_IN_REACH",
    "Samples that wait for the window": "devices.reporting MAX_WAITING",
    "A device's numbers": "devices.samples MAX_SURFACES_OFF MAX_WINDOW_UNITS",
    "TUIO's rate": "devices.allowance MAX_PACKETS_PER_S MAX_BYTES_PER_S",
    "A TUIO packet": "devices.osc MAX_NESTING",
    "TUIO senders heard within 1.5 s": "devices.tuio MAX_SENDERS",
}
UNITS = {"": 1, " KiB": 2**10, " MiB": 2**20, " GiB": 2**30}
ROWS = dict(re.findall(r"^\| (.+?) \| (.+) \|$", (ROOT / "docs/limits.md").read_text("utf-8"), re.M))


def figures_in(text):
    found = re.findall(r"(\d[\d,]*(?:\.\d+)?)(?:\^(\d+))?( [KMG]iB)?", text)
    return [math.pow(float(digits.replace(",", "")), int(power or 1)) * UNITS[unit] for digits, power, unit in found]


@pytest.mark.parametrize("row", CONSTANTS)
def test_a_row_states_its_constants(row):
    for module, *names in map(str.split, CONSTANTS[row].split(";")):
        for name in names:
            assert getattr(import_module(f"plumbago.{module}"), name) in figures_in(ROWS[row]), name
