"""Canvases, views, times and units."""

import numpy as np
import pytest

import plumbago as pb


@pytest.fixture
def read(tmp_path):
    def read(body):
        (tmp_path / "a.inkml").write_text(f'<ink xmlns="http://www.w3.org/2003/InkML" documentID="urn:a">{body}</ink>')
        return [stroke.samples for stroke in pb.read_strokes(tmp_path / "a.inkml")]

    return read


def channels(*more, units="mm"):
    listed = [f'"X" units="{units}"', f'"Y" units="{units}"', *more]
    return f"<traceFormat>{''.join(f'<channel name={one}/>' for one in listed)}</traceFormat>"


def affine(rows, binds=""):
    return f'<mapping type="affine">{binds}<affine>{rows}</affine></mapping>'


def bound(source, target):
    return f'<bind source="{source}"/><bind target="{target}"/>'


@pytest.mark.parametrize(
    ("mapping", "canvas", "place"),
    [
        (affine("0 -1 10, 1 0 0,"), "", [8, 1]),
        ('<mapping mappingRef="#double"/>', "", [2, 4]),
        (affine("2 0 0, 0 2 0"), f"<canvas>{channels(units='cm')}</canvas>", [20, 40]),
        (affine("1 0 4 0, 0 1 0 0, 0 0 1 0"), "", [3, 2]),
        (
            f'<mapping type="product">{affine("3 1", bound("Y", "X"))}'
            f'<mapping type="identity">{bound("X", "Y")}</mapping></mapping>',
            "",
            [7, 1],
        ),
        ('<mapping type="identity"/>', "", [1, 2]),
    ],
)
def test_a_canvas_transform_places_the_ink(read, mapping, canvas, place):
    double = affine("2 0 0, 0 2 0").replace("type", 'xml:id="double" type')
    recorded = channels('"F"')
    context = f"<context>{canvas}<canvasTransform>{mapping}</canvasTransform>{recorded}</context>"
    (samples,) = read(f"<definitions>{double}</definitions>{context}<trace>1 2 .5</trace>")
    assert samples[0, 1:4].tolist() == [*place, 0.5]


@pytest.mark.parametrize("mapping", ['<mapping type="mathml"/>', affine("1 2, 3"), "<mapping/>" + affine("2 0 0")])
def test_a_transform_that_is_not_applied_is_reported(read, mapping):
    with pytest.warns(pb.PlumbagoWarning, match="not affine are not applied"):
        (samples,) = read(f"<context><canvasTransform>{mapping}</canvasTransform></context><trace>1 2</trace>")
    assert samples[0, 1:3].tolist() == [1, 2]


@pytest.mark.parametrize(
    ("view", "xs"),
    [
        ('"#a" from="2"', [[2, 3]]),
        ('"urn:a#a" to="1"', [[1]]),
        ('"#all" from="2" to="2"', [[40, 50], [60, 70]]),
        ('"#all" from="1:3" to="2:2:1"', [[3], [40, 50], [60]]),
        ('"#tail" from="1:2" to="1:2"', [[3]]),
        ('"#b"', [[60, 70]]),
    ],
)
def test_a_view_shows_part_of_what_is_kept(read, view, xs):
    kept = f"""<context xml:id="cm">{channels(units="cm")}</context><traceGroup xml:id="all">
        <trace xml:id="a">1 0, 2 0, 3 0</trace><annotation/>
        <traceGroup contextRef="#cm"><trace>4 0, 5 0</trace><trace xml:id="b">6 0, 7 0</trace></traceGroup>
        </traceGroup><traceView xml:id="tail" traceDataRef="#all" from="1:2"/>"""
    strokes = read(f"<definitions>{kept}</definitions><traceView traceDataRef={view}/>")
    assert [samples[:, 1].tolist() for samples in strokes] == xs


def test_times_count_from_their_timestamps(read):
    stamps = """<timestamp xml:id="a" timeString="1970-01-01T01:00:10+01:00"/><timestamp xml:id="b" time="12000"/>
        <timestamp xml:id="c" timestampRef="#b" timeOffset="500"/>"""
    body = f"""<definitions>{stamps}</definitions>
        <context timestampRef="#a"/><trace timeOffset="100" duration="40">0 0, 1 0, 2 0</trace>
        <context timestampRef="#b"/><trace timeOffset="100">0 0</trace>
        {channels('"T" respectTo="#c"')}<trace timeOffset="777">0 0 30</trace>"""
    assert np.concatenate(read(body))[:, 0] == pytest.approx([0.1, 0.12, 0.14, 2.1, 2.53])


@pytest.mark.parametrize(("value", "units"), [("10", "1/mm"), ("0.1", "mm"), ("0,01", "cm"), ("100", "cm")])
def test_a_resolution_is_a_count_or_a_size(read, value, units):
    fact = f'<channelProperty channel="X" name="resolution" value="{value}" units="{units}"/>'
    source = f"<inkSource>{channels()}<channelProperties>{fact}</channelProperties></inkSource>"
    assert read(f"<context>{source}</context><trace>30 0</trace>")[0][0, 1] == pytest.approx(3)


@pytest.mark.parametrize(
    ("facts", "value"), [('units="kg"', 0.1), ('units="mg"', 1e5), ('max="8" orientation="-ve"', 6)]
)
def test_forces(read, facts, value):
    assert read(channels(f'"F" {facts}') + f"<trace>0 0 {value}</trace>")[0][0, 3] == pytest.approx(0.25)


def test_a_channel_of_the_users_own_does_not_pass_for_a_standard_one(read):
    assert read(channels('"x"') + "<trace>1 2 3<annotation>4</annotation></trace>")[0][0, 1] == 1


def test_a_trace_can_be_continued_without_saying_that_it_begins(read):
    assert len(read('<trace xml:id="a">1 1</trace><trace continuation="end" priorRef="#a">2 2</trace>')) == 1


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (channels('"F"><mapping mappingRef="#a"/></channel><channel name="Z"') + "<trace>1 2 1 4</trace>", "mappings"),
        (channels('"W"') + "<trace>1 2 3</trace>", "channels of colour and width are ignored"),
        ('<trace>1 2</trace><traceView traceDataRef="other.inkml#a"/>', "skipped 1 missing or external reference"),
    ],
)
def test_what_is_left_out_is_reported(read, body, message):
    with pytest.warns(pb.PlumbagoWarning, match=message):
        assert len(read(body)) == 1


@pytest.mark.parametrize("text", ["1,5 2, 3 4,25", "1,5 2; 3 4,25", "1.5 2;3 4.25"])
def test_decimal_commas(read, text):
    assert read(f"<trace>{text}</trace>")[0][:, 1:3].tolist() == [[1.5, 2], [3, 4.25]]


def test_a_comma_that_may_end_a_point_is_not_guessed_at(read):
    with pytest.raises(pb.PlumbagoError, match="point 2: has 1 values"):
        read("<trace>1 2,3</trace>")
