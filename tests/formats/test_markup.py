"""What InkML, SVG and Xournal++ share: spellings, entities, and keeping to the one file."""

import codecs
import re
import socket
import sys
import warnings

import numpy as np
import pytest

import plumbago as pb
from plumbago.formats.markup import read_markup
from support.capped import capped
from support.needs import ROOT
from support.stroke_files import svg_text

SEEDS = ROOT / "tools/fuzzing/seeds"
BODIES = {
    "svg": '<svg><path d="M0 0H9" stroke="red"/>{}</svg>',
    "inkml": "<ink><trace>1 2, 3 4</trace>{}</ink>",
    "xopp": "<xournal><page><layer><stroke>1 2 3 4</stroke></layer></page>{}</xournal>",
}


def found_in(path, data):
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    with warnings.catch_warnings(action="ignore", category=pb.PlumbagoWarning):
        return [(stroke.style, stroke.samples.tolist()) for stroke in pb.read_strokes(path)]


def declared(text, encoding):
    body = re.sub(r"<\?xml.*?\?>", "", text)
    return f'<?xml version="1.0" encoding="{encoding}"?>{body}<!-- déjà vu -->'


def shouted(text):
    """All but its declarations, identifiers and path data."""
    kept = r'<[?!].*|<style>.*|\bxml(ns)?(:id)?="[^"]*"|\b(id|d|class|href|\w+Ref|respectTo)="[^"]*"|&\w+;|\(#\w+\)'
    return re.sub(rf"({kept})|\w+", lambda match: match[1] or match[0].upper(), text)


SPELLINGS = {
    "mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16, declared otherwise": lambda text: declared(text, "UTF-8").encode("utf-16"),
    "utf-16 without a mark": lambda text: declared(text, "UTF-16").encode("utf-16-be"),
    "utf-8, declared otherwise": lambda text: declared(text, "UTF-16"),
    "windows, declared otherwise": lambda text: declared(text, "UTF-8").encode("cp1252"),
    "unknown code page": lambda text: declared(text, "x-other").encode("cp1252"),
    "not a code page": lambda text: declared(text, "zlib").encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n \n" + text.replace("\n", "\n\n"),
    "title": lambda text: f"Étude no. 3 & 4\n\n{text}",
    "comment first": lambda text: f"<!-- a <title> -->\n{text}",
    "capitals": shouted,
}


@pytest.mark.parametrize("seed", ["lines.svg", "fills.svg", "pen.inkml", "notes.xopp"])
def test_every_spelling_gives_the_clean_files_strokes(tmp_path, seed):
    text = (SEEDS / seed).read_text()
    clean = found_in(tmp_path / seed, text)
    assert len(clean) > 2
    for name, spelt in SPELLINGS.items():
        assert found_in(tmp_path / f"Café {seed.upper()}", spelt(text)) == clean, name


@pytest.mark.parametrize(("encoding", "name"), [("Shift_JIS", "ゾ表"), ("windows-1251", "Чертёж"), ("GBK", "乚图")])
def test_a_declared_code_page_is_believed(tmp_path, encoding, name):
    (tmp_path / "a.svg").write_bytes(f'<?xml version="1.0" encoding="{encoding}"?><svg id="{name}"/>'.encode(encoding))
    assert read_markup(tmp_path / "a.svg").get("id") == name


def test_a_message_counts_the_lines_of_a_title(tmp_path):
    with pytest.raises(pb.PlumbagoError, match="line 4"):
        found_in(tmp_path / "a.svg", 'Title\n\n<?xml version="1.0"?>\n<svg></g>')


def test_decimal_commas_in_lengths(tmp_path):
    body = '<circle cx="10.5" cy="0.125" r="2.25" fill="none" stroke="red" style="stroke-width:0.7;opacity:0.5"/>'
    text = svg_text(body, width="50.5mm", viewBox="0 0 50.5 100")
    with_commas = re.sub(r"(?<=\d)\.(?=\d)", ",", text)
    assert found_in(tmp_path / "a.svg", with_commas) == found_in(tmp_path / "a.svg", text)


def test_commas_that_could_mean_two_things_are_named(tmp_path):
    with pytest.raises(pb.PlumbagoError, match="'1,200mm' may mark decimals or thousands"):
        found_in(tmp_path / "a.svg", svg_text("", width="1,200mm"))
    (tmp_path / "a.svg").write_text(svg_text('<path d="M1,5 2,5 9,5 2,5" stroke="red" fill="none"/>', width="99,5mm"))
    with pytest.warns(pb.PlumbagoWarning, match="those in paths and transforms are taken as separators"):
        pb.read_strokes(tmp_path / "a.svg")


@pytest.mark.parametrize("suffix", BODIES)
@pytest.mark.parametrize(
    ("declarations", "use"),
    [
        ('<!ENTITY a "fill:red">', "<title>&a;</title>"),
        ('<!ENTITY a "M0 0H5">', '<path d="&a;"/>'),
        ('<!ENTITY a "a:b"><!ENTITY b "a:&a;&a;">', '<g id="&b;"/>'),
        ('<!ENTITY a "a:b"><!ENTITY b "a:&#38;a;">', '<g id="&b;"/>'),
        ('<!ENTITY a "a:<g/>">', "&a;"),
        ('<!ENTITY a SYSTEM "other.txt">', "<title>&a;</title>"),
        ('<!ENTITY % a "a:b">', ""),
        ('<!ENTITY % a SYSTEM "other.dtd">%a;', ""),
        ('<!NOTATION n SYSTEM "n"><!ENTITY a SYSTEM "other.png" NDATA n>', ""),
    ],
)
def test_entities_are_not_expanded(tmp_path, suffix, declarations, use):
    with pytest.raises(pb.PlumbagoError, match=rf"a\.{suffix}: .*entit.* not expanded; (save|write)"):
        found_in(tmp_path / f"a.{suffix}", f"<!DOCTYPE a [{declarations}]>{BODIES[suffix].format(use)}")


def _pointing_at(address):
    doctype = f'<?xml-stylesheet href="{address}"?><!DOCTYPE a SYSTEM "{address}">'
    include = f'<i:include xmlns:i="http://www.w3.org/2001/XInclude" href="{address}" parse="text"/>'
    code = "'+str(open('other'))+'"
    other_code = code.replace("'", '"')
    in_svg = f"""<style>@import url({address}); @font-face {{src: url({address})}} @namespace url({address});
        [id="{code}"], [id='{other_code}'], :lang("{code}") {{fill: url({address}#a)}}</style>
        <image href="{address}"/><use href="{address}#a"/><script href="{address}"/>
        <linearGradient id="g" href="{address}#a"/><rect width="2" height="2" fill="url(#g)" stroke="url({address})"
        clip-path="url({address}#a)" mask="url({address}#a)" filter="url({address}#a)"/>"""
    in_inkml = f"""<traceView traceDataRef="{address}#a"/><annotationXML href="{address}"/>
        <context brushRef="{address}#a" canvasRef="{address}#a" timestampRef="{address}#a"/>
        <trace timeOffset="1">1 2</trace>"""
    in_xopp = f'<page><background type="pdf" domain="absolute" filename="{address}"/></page>'
    for suffix, body in (("svg", in_svg), ("inkml", in_inkml), ("xopp", in_xopp)):
        yield suffix, doctype + BODIES[suffix].format(include + body)


def test_no_file_leads_to_another_or_to_the_network(here):
    def watched(paths):
        events, reaching = [], ("open", "socket.", "urllib.", "subprocess.", "os.system", "os.exec", "os.posix_spawn")
        sys.addaudithook(lambda event, given: event.startswith(reaching) and events.append((event, str(given[0]))))
        with warnings.catch_warnings(action="ignore"):
            return [len(pb.read_strokes(path)) for path in paths], events

    (here / "other").write_text(svg_text('<path id="a" d="M0 0H9"/>'))
    with socket.create_server(("127.0.0.1", 0)) as server:
        addresses = ["other", (here / "other").as_uri(), f"http://127.0.0.1:{server.getsockname()[1]}/other"]
        files = [file for address in addresses for file in _pointing_at(address)]
        paths = [here / f"{number}.{suffix}" for number, (suffix, _) in enumerate(files)]
        for path, (_, text) in zip(paths, files, strict=True):
            found_in(path, text)  # which also imports all that it takes
        counts, events = capped(watched, paths)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    assert np.all(counts) and events == [("open", str(path)) for path in paths]
