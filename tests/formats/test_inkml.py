import numpy as np
import pytest

import plumbago as pb
from support.needs import sample


@pytest.fixture
def read(tmp_path):
    def read(body, encoding="utf-8"):
        text = f'<?xml version="1.0" encoding="{encoding}"?><ink xmlns="http://www.w3.org/2003/InkML">{body}</ink>'
        (tmp_path / "a.inkml").write_text(text, encoding)
        return [stroke.samples for stroke in pb.read_strokes(tmp_path / "a.inkml")]

    return read


def trace_format(*channels, units="mm", attributes=""):
    listed = [f'"X" units="{units}"', f'"Y" units="{units}"', *channels]
    return f"<traceFormat {attributes}>{''.join(f'<channel name={one}/>' for one in listed)}</traceFormat>"


def places(strokes):
    return [samples[:, 1:3].round(9).tolist() for samples in strokes]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-1"])
def test_plain_traces_in_groups(read, encoding):
    body = "<annotation>é</annotation><trace>1 2, 3 4</trace><traceGroup><trace>\n5 6,\n</trace></traceGroup>"
    assert places(read(body, encoding)) == [[[1, 2], [3, 4]], [[5, 6]]]


@pytest.mark.parametrize(
    "text",
    ["10 20, 12 19, 15 18, 19 17", "10 20,'2'-1,3-1,4 *", "10 20,'2'-1,\"1\"0,1 0", "#A 2e1,'2!19,\"1 18,!19'-1"],
)
def test_differences_decode_to_the_same_points(read, text):
    assert places(read(f"<trace>{text}</trace>")) == [[[10, 20], [12, 19], [15, 18], [19, 17]]]


@pytest.mark.parametrize(("units", "mm"), [("cm", 10), ("in", 25.4), ("himetric", 0.01), ("pt", 25.4 / 72)])
def test_units(read, units, mm):
    assert read(trace_format(units=units) + "<trace>1 2</trace>")[0][0, 1:3] == pytest.approx([mm, 2 * mm])


@pytest.mark.parametrize(
    ("facts", "forces"),
    [
        ('units="%"', (0.25, 1)),
        ('units="%" min="10" max="1023"', (0.25, 1)),
        ('units="%"', (25, 100)),
        ('units="lb"', (0.225, 0.9)),
    ],
)
def test_units_of_force(read, facts, forces):
    (samples,) = read(trace_format(f'"F" {facts}') + "<trace>1 2 {}, 3 4 {}</trace>".format(*forces))
    assert samples[:, 3] == pytest.approx([0.25, 1])


@pytest.mark.parametrize(("value", "pressure"), [("true", 0.5), ("1", 0.5), ("false", 0.9), ("0", 0.9)])
def test_a_brush_may_ignore_pressure_but_not_the_tip_switch(read, value, pressure):
    base = f'<brush xml:id="a"><brushProperty name="ignorePressure" value="{value}"/></brush>'
    first, second = read(
        f'<definitions>{base}<brush xml:id="b" brushRef="#a"/></definitions>'
        + trace_format('"F"', '"S" type="boolean"')
        + '<trace brushRef="#b">1 2 0.9 T, 3 4 0.9 F</trace><trace>1 2 0.9 T</trace>'
    )
    assert [*first[:, 3], *second[:, 3]] == pytest.approx([pressure, 0, 0.9])


def test_resolution_pressure_and_time_come_from_the_ink_source(read):
    facts = "".join(f'<channelProperty channel="{c}" name="resolution" value="1000" units="1/cm"/>' for c in "XY")
    channels = trace_format('"F" max="1024"', '"T" units="ms"', units="cm")
    source = f"<inkSource>{channels}<channelProperties>{facts}</channelProperties></inkSource>"
    (samples,) = read(
        f'<definitions><context xml:id="pen">{source}</context></definitions>'
        '<trace contextRef="#pen" timeOffset="1000">500 2500 256 20</trace>'
    )
    assert samples[0] == pytest.approx([1.02, 5, 25, 0.25, 0, 0])


def test_contexts_are_inherited_switched_and_overridden(read):
    centimetres = trace_format(units="cm", attributes='xml:id="cm"')
    body = f"""<definitions>{centimetres}<context xml:id="a" traceFormatRef="#cm"/>
        <context xml:id="b" contextRef="#a"/></definitions>
        <trace>1 1</trace><traceGroup contextRef="#b"><trace>1 1</trace></traceGroup><trace>1 1</trace>
        <context contextRef="#a"/><trace>1 1</trace><trace contextRef="#DefaultContext">1 1</trace>"""
    assert [samples[0, 1] for samples in read(body)] == [1, 10, 1, 10, 1]


@pytest.mark.parametrize(
    ("channels", "values", "tilt"),
    [
        (('"OTx"', '"OTy"'), "30 -40", [30, -40]),
        (('"OTx" units="rad"', '"OTy" units="rad"'), f"{np.pi / 4} 0", [45, 0]),
        (('"OA"', '"OE"'), "90 30", [60, 0]),
        (('"OA"', '"OE"'), "0 50", [0, -40]),
    ],
)
def test_tilt(read, channels, values, tilt):
    assert read(f"{trace_format(*channels)}<trace>0 0 {values}</trace>")[0][0, 4:] == pytest.approx(tilt)


@pytest.mark.pitfall("hovering")
def test_a_hovering_pen_that_reports_pressure_leaves_no_mark(read):
    body = (
        trace_format('"F"', '"S" type="boolean"')
        + '<trace type="penUp">0 0 1 F</trace><trace>0 0 .2 F,1 1 .7 T</trace>'
    )
    assert [samples[:, 3].tolist() for samples in read(body)] == [[0, 0.7]]


def test_an_intermittent_channel_keeps_its_value(read):
    extra = '<intermittentChannels><channel name="F" default="0.3"/></intermittentChannels></traceFormat>'
    (samples,) = read(trace_format().replace("</traceFormat>", extra) + "<trace>0 0, 1 1 0.8, 2 2, 3 3 ?</trace>")
    assert samples[:, 3].tolist() == [0.3, 0.8, 0.8, 0.8]


def test_continued_traces_join_and_viewed_traces_are_drawn_once(read):
    body = """<definitions><trace xml:id="kept">9 9</trace></definitions>
        <trace xml:id="a" continuation="begin">1 1</trace><trace continuation="end" priorRef="#a">2 2</trace>
        <traceView traceDataRef="#a"/><traceView traceDataRef="#kept"/>"""
    assert places(read(body)) == [[[1, 1], [2, 2]], [[9, 9]]]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("<trace>", "not well-formed XML.*line 1"),
        ("<trace>1 2</trace><trace>1 2, 3</trace>", "trace 2, point 2: has 1 values"),
        ("<trace>1 x</trace>", "'x' is not part of a value"),
        ("<trace>'1 2</trace>", "no point before it"),
        ("<trace>1e9 2</trace>", "x_mm is 1e"),
        ('<trace contextRef="#none">1 2</trace>', "names no <context>"),
        ('<context xml:id="a" contextRef="#a"/>', "refers back to itself"),
        (trace_format(units="ell") + "<trace>1 2</trace>", "unknown unit of channel X 'ell'"),
        ("<traceGroup>" * 300 + "</traceGroup>" * 300, "nested"),
    ],
)
def test_a_mistake_is_named(read, body, message):
    with pytest.raises(pb.PlumbagoError, match=rf"a\.inkml: .*{message}"):
        read(body)


@pytest.mark.parametrize(
    ("text", "message"), [('<!DOCTYPE ink [<!ENTITY a "1">]><ink/>', "entities"), ("<svg/>", "not InkML")]
)
def test_other_xml_is_refused(tmp_path, text, message):
    (tmp_path / "a.inkml").write_text(text)
    with pytest.raises(pb.PlumbagoError, match=message):
        pb.read_strokes(tmp_path / "a.inkml")


@pytest.mark.parametrize(("name", "strokes", "points"), [("ink1", 13, 623), ("ink2", 7, 685)])
def test_real_files(name, strokes, points):
    found = pb.read_strokes(sample(f"strokes/{name}.inkml"))
    assert (len(found), sum(map(len, found))) == (strokes, points)


def test_traces_without_times_follow_each_other(read):
    first, second, offset = read('<trace>1 2, 3 4</trace><trace>5 6</trace><trace timeOffset="50">7 8</trace>')
    assert [*first[:, 0], *second[:, 0], *offset[:, 0]] == pytest.approx([0, 1 / 120, 0.2 + 1 / 120, 0.05])
