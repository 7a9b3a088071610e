"""Small files that ask for much. Each is refused or read under a cap on memory and time."""

import gzip
import warnings

import pytest

import plumbago as pb
import plumbago.formats.svg
from support.capped import capped, refused_cheaply
from support.stroke_files import svg_text

LINE = '<path id="line" d="M0 0H9" stroke="red"/>'


def each(pattern, count):
    return "".join(pattern.format(n=n, next=n + 1) for n in range(count))


def ink(body):
    return f"<ink>{body}</ink>"


def count_strokes(path):
    with warnings.catch_warnings(action="ignore", category=pb.PlumbagoWarning):
        return len(pb.read_strokes(path))


COPIES = each('<g id="g{next}"><use href="#g{n}"/><use href="#g{n}"/></g>', 40)
KEPT = f'<traceGroup id="g">{"<trace>1 2</trace>" * 1500}</traceGroup>'
REFUSED = {
    "unpacked.svgz": (lambda: gzip.compress(bytes(2**22)) * 130, "512 MiB once unpacked"),
    "elements.svg": (lambda: svg_text("<g/>" * 2_000_001), "2,000,000 elements"),
    "nesting.xopp": (lambda: "<a>" * 100_000, "256 levels"),
    "namespace.svg": (lambda: f'<svg xmlns="{"a" * 10**6}">{"<g/>" * 10**5}</svg>', "2048 characters"),
    "defaults.svg": (lambda: f"<!DOCTYPE a [<!ATTLIST g {each('a{n} ID #IMPLIED ', 999)}>]><svg/>", "100 attributes"),
    "copies.svg": (lambda: svg_text(f'<defs><circle id="g0" r="9"/>{COPIES}</defs><use href="#g40"/>'), "200,000 cop"),
    "chain.svg": (lambda: svg_text(each('<use id="g{n}" href="#g{next}"/>', 5000)), "100 levels"),
    "selector.svg": (lambda: svg_text(f"<style>a {'g ' * 12}{{fill:red}}</style>{'<g>' * 60}{'</g>' * 60}"), "steps"),
    "points.inkml": (lambda: ink(f"<trace>{'1 2,' * 10_000_001}</trace>"), "10,000,000 points"),
    "point.inkml": (lambda: ink(f"<trace>{'1-' * 10**7}</trace>"), "100,000 characters"),
    "points.xopp": (
        lambda: f"<xournal><page><layer><stroke>{'1 2 ' * 10_000_001}</stroke></layer></page></xournal>",
        "10,000,000 points",
    ),
    "styles.svg": (lambda: svg_text("", style="a;" * 17 * 2**20), "32 MiB"),
    "channels.inkml": (lambda: ink(f"<traceFormat>{'<channel/>' * 65}</traceFormat><trace/>"), "64 channels"),
    "views.inkml": (
        lambda: ink(f"<definitions>{KEPT}</definitions>" + '<traceView traceDataRef="#g" from="2"/>' * 1500),
        "1,000,000 traces",
    ),
}
VIEWS = each(
    '<traceView id="v{next}"><traceView traceDataRef="#v{n}"/><traceView traceDataRef="#v{n}"/></traceView>', 40
)
STOPS = '<stop stop-color="#fff"/>' * 2000
READ = {
    "patterns.svg": lambda: svg_text(
        each('<pattern id="p{n}" href="#p{n}"><g fill="url(#p{next})"/></pattern>', 99) + LINE, fill="url(#p0)"
    ),
    "cycles.svg": lambda: svg_text(
        f'<clipPath id="c" clip-path="url(#c)"><rect width="9" height="9" clip-path="url(#c)"/></clipPath>'
        f'<g id="a" clip-path="url(#c)"><use href="#a" style="transform:scale(2);transform-box:fill-box"/>{LINE}</g>'
    ),
    "stops.svg": lambda: svg_text(
        f'<linearGradient id="g">{STOPS}</linearGradient>{"<g><path/></g>" * 2000}{LINE}', fill="url(#g)"
    ),
    "digits.svg": lambda: svg_text(f'<g transform="scale({"1" * 200_000})"/><circle r="1{" " * 200_000}!"/>{LINE}'),
    "closings.svg": lambda: svg_text(f'<path d="M0 0{"h1z" * 30_000}" fill="none"/>{LINE}'),
    "dashes.svg": lambda: svg_text(f'<g stroke-dasharray="{"1e-9 " * 100_000}">{LINE}</g>'),
    "far dashes.svg": lambda: svg_text('<path d="M-4e5 0H4e5" stroke="red" stroke-dasharray=".3"/>'),
    "sliver.svg": lambda: svg_text(f'<path d="M-4e5 -4e5 4e5 4e5v1e-9z" fill="#fff"/>{LINE}'),
    "far fill.xopp": lambda: (
        '<xournal><page><layer><stroke fill="255">0 0 2e6 0 0 2e6</stroke></layer></page></xournal>'
    ),
    "doublings.inkml": lambda: ink(
        f'<definitions><trace id="v0">1 2</trace>{VIEWS}</definitions><traceView id="a" traceDataRef="#v40"/>'
        '<traceView id="b" traceDataRef="#b"/>'
    ),
    "source.inkml": lambda: ink(
        f'<context id="c"><inkSource>{"<sourceProperty/>" * 20_000}</inkSource></context>'
        + '<trace contextRef="#c"/>' * 5000
        + "<trace>1 2</trace>"
    ),
}


def written(path, data):
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return path


@pytest.mark.parametrize("name", REFUSED)
def test_past_a_limit(tmp_path, name):
    make, limit = REFUSED[name]
    refused_cheaply(f"{name}: .*limit of .*{limit}", count_strokes, written(tmp_path / name, make()), memory_mib=400)


@pytest.mark.parametrize("name", READ)
def test_what_could_run_away_is_read(tmp_path, name):
    assert capped(count_strokes, written(tmp_path / name, READ[name]()), memory_mib=256, cpu_s=6) == 1
