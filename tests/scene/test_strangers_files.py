"""No file runs code, reaches the network, blocks on a pipe, or has anything written outside the chosen output."""

import os
import pickle
import socket
import subprocess
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import plumbago as pb
from plumbago.batch.parts import Parts
from plumbago.scene.records import record_in, record_of
from support.auditing import audited
from support.capped import capped, refused_cheaply
from support.commands import pixels, plumbago
from support.pictures import by_pillow

pytestmark = pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes and links")

GRAIN = np.random.default_rng(0).integers(0, 256, (48, 48), np.uint8)
CSV = "stroke,t_s,x_mm,y_mm,pressure,tool\n1,0,1,1,0.5,{0}\n1,1,5,5,0.5,{0}\n"
SHEET = "[sheet]\nsize = '8x8mm'\ndpi = 100\n"
STROKES = "[[strokes]]\nfile = 'a.csv'\n"
NOISE = "[texture]\nmethod = 'noise'\nsize = '8x8'\n"
NAMING = {
    "a.csv": SHEET + "[[strokes]]\nfile = '{}'",
    "a.png": SHEET + "paper = '{}'\n" + STROKES,
    "b.paper": SHEET + "paper = '{}'\n" + STROKES,
    "grain.toml": SHEET + "paper = '{}'\n" + STROKES,
    "tool.toml": SHEET + STROKES + "tool = '{}'\n[sweep]\nwidth_mm = [1]",
    "swept.csv": SHEET + STROKES + "[sweep]\nfile = ['{}']",
    "example.png": "[texture]\nmethod = 'heeger-bergen'\nsize = '8x8'\nexample = '{}'",
}
"""Every way for a scene to name a file."""


def names_in(folder):
    return [path.name for path in Path(folder).iterdir()]


def scene(text, name="scene.toml"):
    Path(name).write_text(f"version = 1\n{text}\n")


@pytest.fixture(autouse=True)
def honest_work_first(here):
    Path("a.csv").write_text(CSV.format("2B"))
    Path("a.png").write_bytes(by_pillow(GRAIN, "png"))
    scene(SHEET + STROKES, "drawn.toml")
    scene(NOISE, "noise.toml")
    assert plumbago("batch drawn.toml noise.toml -o first") == plumbago("render drawn.toml -o first/b.png") == 0
    with suppress(pb.PlumbagoError):
        pb.Drawing(paper="a.csv")  # has Pillow import its formats
    scene(NAMING["example.png"].format("missing.png"))
    with suppress(pb.PlumbagoError):
        plumbago("render scene.toml -o b.png")


def harmless(command, allowed="out"):
    audit = audited(lambda: plumbago(command))
    assert not audit.forbidden
    assert all(path.is_relative_to(Path(allowed).resolve()) for path in audit.changed), audit.changed
    return audit


def test_the_audit_sees_each_kind_of_misdeed(here):
    def misbehave():
        for deed in (socket.socket, lambda: subprocess.run(["true"]), lambda: eval("1"), lambda: pickle.loads(dump)):
            with suppress(PermissionError):
                deed()
        Path("stray").write_text(Path("a.csv").read_text())

    dump = pickle.dumps(print)
    audit = audited(misbehave)
    assert [deed.split()[0] for deed in audit.forbidden] == [
        "socket.__new__",
        "subprocess.Popen",
        "exec",
        "pickle.find_class",
    ]
    assert audit.changed == {here / "stray"} and here / "a.csv" in audit.opened


def test_honest_scenes_and_their_records_touch_only_the_output(here):
    assert here / "out/noise.png" in harmless("batch drawn.toml first/noise.png -o out").changed


@pytest.mark.parametrize("name", NAMING)
def test_a_scene_names_no_network_path_and_no_pipe(here, name):
    os.mkfifo(f"pipe-{name}")
    for named, message in [(rf"\\host.invalid\share\{name}", "another machine"), (f"pipe-{name}", "pipe or a device")]:
        scene(NAMING[name].format(named))
        audit = harmless("render scene.toml -o out.png")
        assert message in audit.refusal and audit.opened == {here / "scene.toml"}


@pytest.mark.parametrize("name", [r"\\host.invalid\share\a.png", r"\\?\UNC\host.invalid\a.png", r"\??\UNC\x\a.png"])
def test_nor_does_a_papers_recipe(name):
    scene(NAMING["example.png"].format(name))
    assert "another machine" in harmless("render a.csv --paper scene.toml -o out.png").refusal


def test_nor_does_a_path_that_is_one_once_its_escapes_are_mended():
    scene(SHEET + r'''paper = "\\\nas.invalid/share/a.png"''')
    assert "another machine" in harmless("render scene.toml -o out.png").refusal


def test_a_url_is_only_a_files_name_and_a_scene_has_no_scheduler():
    scene(NAMING["a.png"].format("http://host.invalid/a.png"))
    assert "No such file" in harmless("render scene.toml -o out.png").refusal
    scene(f"scheduler = 'tcp://host.invalid:8786'\n{NOISE}")
    assert "unknown key 'scheduler'" in harmless("render scene.toml -o out.png").refusal


def test_a_stroke_cannot_name_a_tools_file(here):
    os.mkfifo("pipe.toml")
    Path("a.csv").write_text(CSV.format("pipe.toml"))
    assert "unknown tool" in harmless("render a.csv -o out.png").refusal


@pytest.mark.parametrize(
    "content", [pickle.dumps(print), b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 48 48\n%%EndComments\nshowpage\n"]
)
@pytest.mark.parametrize("use", ["x.plumbago", "a.csv --paper x.png", "a.csv --paper x.paper", "a.csv --paper x.npy"])
def test_a_program_in_a_files_clothes_is_not_run(content, use):
    Path(name := use.split()[-1]).write_bytes(content)
    assert harmless(f"render {use} -o out.png").refusal.startswith(f"{name}: is not a")


@pytest.mark.parametrize("name", ["../escaped", "{}/escaped", r"..\escaped", ".."])
def test_no_name_leads_out_of_its_folder(here, own_papers, name):
    name = name.format(here)
    scene(f"{NOISE}[output]\nname = '{name}'")
    Path("out").mkdir()
    Path("out/recorded.png").write_text(
        record_of({"texture": {"method": "noise"}, "output": {"name": name}}, "0", []), "utf-8"
    )
    assert plumbago("batch scene.toml out/recorded.png -o out") == 2
    with pytest.raises(pb.PlumbagoError, match="a paper's name is"):
        plumbago(f"paper import a.png --name '{name}'")
    assert names_in("out") == ["recorded.png"] and not [*here.glob("escaped*"), *own_papers.parent.glob("escaped*")]


def test_a_swept_path_does_not_become_part_of_an_outputs(here):
    scene(f"{SHEET}{STROKES}[sweep]\nfile = ['../{here.name}/a.csv', '{here}/a.csv']")
    assert len({path for path in harmless("batch scene.toml -o out").changed if path.suffix == ".png"}) == 2


def test_links_in_the_output_folder_are_not_followed_out_of_it(here):
    for folder in ("out", "precious"):
        Path(folder).mkdir()
    Path("precious/thesis").write_text("years")
    Path("out/.noise.png.parts").symlink_to("../precious")
    for name in ("drawn.png", "maps_height.png"):
        Path("out", name).symlink_to("../precious/planted.png")
    harmless("batch drawn.toml noise.toml -o out")
    with pytest.raises(pb.PlumbagoError, match="outside its folder"):
        plumbago("texture noise --size 8x8 --maps height,normal -o out/maps.png")
    assert names_in("precious") == ["thesis"] and np.array_equal(pixels("out/noise.png"), pixels("first/noise.png"))


def test_a_pipe_is_not_replaced_by_an_output():
    os.mkfifo("out.png")
    assert "pipe or a device" in harmless("render a.csv -o out.png").refusal


def test_only_whole_plain_bands_are_resumed_from():
    parts = Parts(Path("b.png"), "digest")
    parts.keep(0, {"map": [b"one", b"two"]})
    os.mkfifo(parts.folder / "digest-map-1")
    (parts.folder / "digest-map-2").symlink_to("../planted")
    for index, content in enumerate([b"\xff" * 9, b"\1", b""], 3):
        (parts.folder / f"digest-map-{index}").write_bytes(content)
    assert capped(Parts, Path("b.png"), "digest", wait_s=30).missing(["map"], 6) == [1, 2, 3, 4, 5]
    assert names_in(parts.folder) == ["digest-map-0"]


def test_a_picture_full_of_beginnings_has_no_record():
    Path("b.png").write_text("# Plumbago scene, digest " * 20_000)
    assert capped(record_in, Path("b.png"), cpu_s=1) == ""


def test_a_short_scene_cannot_ask_for_endless_variants():
    scene(f"[sweep]\nseed = {[*range(9000)]}\ndpi = {[*range(50, 1200)]}")
    refused_cheaply("limit is 10,000", plumbago, "render scene.toml -o out.png", memory_mib=200)
