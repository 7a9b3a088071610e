"""PDFs, as PDFium and Ghostscript show them."""

import io
import subprocess
import tracemalloc
from pathlib import Path

import numpy as np
import pypdfium2
import pytest
from PIL import Image

from plumbago.formats.export import encoded, pdf, write_picture
from plumbago.formats.export.header import BAND_ROWS, Header
from plumbago.scene.records import record_in, record_of
from support import needs
from support.commands import pixels, plumbago, refused

POINTS_PER_MM = 72 / 25.4


def noise(*shape):
    return np.random.default_rng(0).integers(0, 256, shape, np.uint8)


def written(path, picture, **options):
    write_picture(path, Header(*picture.shape[1::-1], picture.shape[2], **options), encoded(pdf, picture))
    return path


def page_of(path):
    [page] = pypdfium2.PdfDocument(Path(path).read_bytes())
    return page


def by_pdfium(path, dpi):
    return page_of(path).render(dpi / 72 * (1 - 1e-6), rev_byteorder=True).to_numpy()[..., :3]  # it rounds sizes up


def by_ghostscript(path, dpi, *options):
    needs.programs("gs")
    command = ["gs", "-q", "-dPDFSTOPONERROR", "-dPDFSTOPONWARNING", "-dUseFastColor", f"-r{dpi}", *options]
    return np.asarray(Image.open(io.BytesIO(subprocess.check_output([*command, "-sDEVICE=ppmraw", "-o", "-", path]))))


@pytest.fixture
def small_pieces(monkeypatch):
    monkeypatch.setattr(pdf, "PIECE_SIDE", 2 * BAND_ROWS)


@pytest.mark.parametrize("show", [by_pdfium, by_ghostscript])
@pytest.mark.parametrize(("shape", "dpi"), [((601, 301, 1), None), ((512, 1500, 3), 300), ((1, 1, 3), None)])
def test_every_pixel_is_shown_as_it_is(tmp_path, show, shape, dpi):
    path = written(tmp_path / "a.pdf", picture := noise(*shape), dpi=dpi)
    assert len(list(page_of(path).get_objects())) == 1
    assert np.array_equal(show(path, dpi or 72), np.broadcast_to(picture, (*shape[:2], 3)))


@pytest.mark.parametrize(("shape", "count"), [((769, 513, 3), 6), ((768, 512, 1), 2), ((300, 1000, 3), 3)])
def test_pieces_each_hold_their_part_of_the_picture(tmp_path, small_pieces, shape, count):
    path = written(tmp_path / "a.pdf", picture := noise(*shape))
    pieces = list(page_of(path).get_objects())
    assert len(pieces) == count
    for piece in pieces:
        width, _, _, height, left, bottom = map(round, piece.get_matrix().get())
        part = picture[shape[0] - bottom - height : shape[0] - bottom, left : left + width]
        assert np.array_equal(np.asarray(piece.get_bitmap().to_pil()), part.squeeze())
    assert np.array_equal(by_ghostscript(path, 72), np.broadcast_to(picture, (*shape[:2], 3)))


@pytest.mark.parametrize("dpi", [17, 97])
def test_no_hairline_shows_between_pieces(tmp_path, small_pieces, dpi):
    path = written(tmp_path / "a.pdf", np.zeros((1100, 900, 3), np.uint8), dpi=300)
    for shown in by_pdfium(path, dpi), by_ghostscript(path, dpi, "-dGraphicsAlphaBits=4", "-dDOINTERPOLATE"):
        assert not shown[1:-1, 1:-1].any()


@pytest.mark.parametrize("shape", [(141732, 48, 1), (48, 141732, 1)])
def test_the_longest_side_at_the_finest_resolution_shows(tmp_path, shape):
    path = written(tmp_path / "a.pdf", np.full(shape, 90, np.uint8), dpi=1200)
    assert max(page_of(path).get_size()) == pytest.approx(3000 * POINTS_PER_MM, abs=0.05)
    assert np.unique(by_pdfium(path, 36)).tolist() == [90]


def test_a_page_beyond_acrobats_limit_has_larger_units(tmp_path):
    path = written(tmp_path / "a.pdf", np.zeros((10, 20000, 1), np.uint8))
    assert page_of(path).get_mediabox() == (0, 0, 10000, 5)
    assert by_ghostscript(path, 72).shape == (10, 20000, 3)


def test_the_page_is_the_sheet_and_asks_to_be_printed_unscaled(tmp_path):
    options = {"dpi": 50, "size_mm": (210, 297), "record": record_of({"name": "Café (\\"}, "0123", [])}
    first, second = (written(tmp_path / name, noise(585, 413, 3), **options) for name in ("a.pdf", "b.pdf"))
    assert np.divide(page_of(first).get_size(), POINTS_PER_MM) == pytest.approx([210, 297], abs=1e-4)
    assert not pypdfium2.raw.FPDF_VIEWERREF_GetPrintScaling(page_of(first).pdf)
    assert pypdfium2.raw.FPDF_DocumentHasValidCrossReferenceTable(page_of(first).pdf)
    assert record_in(first) == options["record"]
    assert first.read_bytes() == second.read_bytes()


@pytest.mark.parametrize("piece_side", [pdf.PIECE_SIDE, 2 * BAND_ROWS])
def test_memory_does_not_grow_with_the_height(tmp_path, monkeypatch, piece_side):
    monkeypatch.setattr(pdf, "PIECE_SIDE", piece_side)
    band, count = noise(BAND_ROWS, 600, 3), 40
    chunks = (chunk for _ in range(count) for chunk in pdf.encode(band))
    tracemalloc.start()
    try:
        write_picture(tmp_path / "a.pdf", Header(600, count * BAND_ROWS, 3), chunks)
        assert tracemalloc.get_traced_memory()[1] < 12 * band.nbytes
    finally:
        tracemalloc.stop()


def test_a_batch_gives_a_drawing_its_sheets_size_and_can_make_it_again(here):
    Path("a.csv").write_text("stroke,t_s,x_mm,y_mm,pressure\n0,0,2,2,0.9\n0,1,38,58,0.9\n")
    scene = 'version = 1\n[sheet]\nsize = "40x60mm"\ndpi = 70\n[[strokes]]\nfile = "a.csv"\n'
    Path("a.toml").write_text(f'{scene}[sweep]\nformat = ["pdf", "png"]')
    assert plumbago("batch a.toml -o out") == 0
    page = page_of("out/a-format=pdf.pdf")
    assert np.divide(page.get_size(), POINTS_PER_MM) == pytest.approx([40, 60], abs=1e-4)
    assert np.array_equal(next(page.get_objects()).get_bitmap().to_pil(), pixels("out/a-format=png.png"))
    assert plumbago("batch out/a-format=pdf.pdf -o again") == 0
    assert Path("again/a-format=pdf.pdf").read_bytes() == Path("out/a-format=pdf.pdf").read_bytes()


def test_what_a_pdf_cannot_hold_is_refused(here):
    refused("texture noise --size 8x8 --depth 16 -o a.pdf", "PDF holds 8 bits, not 16")
    assert not list(here.iterdir())
