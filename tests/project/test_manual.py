"""What the manual names is there, and what the product offers is in the manual."""

import re
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import plumbago as pb
from plumbago.cli.settings import described_fields, flag_of
from plumbago.media.recipes import built_in, grades
from plumbago.paper.catalogue import recipes
from plumbago.scene.output import OutputTable
from plumbago.texture.methods import METHODS, settings_of
from support.manual import COMMANDS, PAGES, prose
from support.needs import ROOT

GALLERY, MAX_GALLERY_BYTES = ROOT / "docs/gallery", 3_500_000
OPTION = r"(?<![\w-])--[a-z][a-z-]*"
DASK_OPTIONS = ("--host", "--dashboard-address")
SOURCES = {
    path: path.read_text("utf-8")
    for top in ("engine", "kernels", "shaders", "tools", "tests")
    for path in (ROOT / top).rglob("*")
    if path.suffix in (".py", ".toml", ".cu", ".frag") and "fixtures" not in path.parts
}


def links_in(text, page):
    """The path from the root, and the anchor."""
    for target in re.findall(r'(?:\]\(|src=")([^)":]+)[)"]', prose(text)):
        path, _, anchor = target.partition("#")
        yield ((ROOT / page).parent / path).resolve().relative_to(ROOT).as_posix() if path else page, anchor


LINKS = [(page, *link) for page, text in PAGES.items() for link in links_in(text, page)]


def anchors_of(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose(PAGES[page]), re.M)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def options_of(command):
    """Each with all its spellings."""
    spellings = [{*each.opts, *each.secondary_opts} for each in COMMANDS[command].params]
    return [names for names in spellings if "--help" not in names and all(name[0] == "-" for name in names)]


def section(page, heading):
    return PAGES[page].split(f"# {heading}\n")[1].split("\n#")[0]


def command_rows():
    """The row of each command in docs/commands.md."""
    rows = re.findall(r"^\| `plumbago ([a-z]+) ?([a-z\\|]*)(.*)", PAGES["docs/commands.md"], re.M)
    return {f"{first} {second}".strip(): rest for first, seconds, rest in rows for second in seconds.split("\\|")}


def test_links_lead_to_a_file_and_to_one_heading():
    assert [link for link in LINKS if not (ROOT / link[1]).exists()] == []
    assert [
        (page, path, anchor) for page, path, anchor in LINKS if anchor and anchors_of(path).count(anchor) != 1
    ] == []


def test_every_page_is_linked_and_every_chapter_from_the_readme():
    assert set(PAGES) - {path for page, path, _ in LINKS if path != page} == {"README.md"}
    chapters = {page for page in PAGES if page.count("/") == 1}
    assert chapters <= {path for page, path, _ in LINKS if page == "README.md"}


def test_the_files_that_pages_name_exist():
    named = {path for text in PAGES.values() for path in re.findall(r"`([\w.]+/[\w./-]*(?:\.\w+|/))`", prose(text))}
    named -= {path for path in named if path.startswith(("build/", "out/"))}
    assert "kernels/interface.py" in named
    assert [
        path for path in named if not any((ROOT / top / path).exists() for top in ("", "engine", "engine/app"))
    ] == []


def test_the_pages_that_the_source_names_exist():
    named = {page for text in SOURCES.values() for page in re.findall(r"docs/[\w/-]+\.md", text)}
    assert "docs/api.md" in named and named <= set(PAGES)


def test_the_commands_are_those_listed():
    assert set(command_rows()) == set(COMMANDS)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_commands_row_has_real_options_and_leads_to_the_rest(command):
    row, page = command_rows()[command], "docs/commands.md"
    assert set(re.findall(OPTION, row.split("` |")[0])) <= set().union(*options_of(command))
    text = PAGES[page] + "".join(PAGES[path] for path, _ in links_in(row, page))
    told = {*re.findall(OPTION, text), "-o", *(flag_of(name) for name in re.findall(r"^\| `(\w+)`", text, re.M))}
    assert [names for names in options_of(command) if not names & told] == []


def test_the_options_of_draw_and_render_are_those_listed():
    text = section("docs/commands.md", "Options of `draw` and `render`")
    tabled = set(re.findall(OPTION, "".join(re.findall(r"^\| (.*?) \|", text, re.M))))
    assert tabled == set().union(*options_of("render")) - {"--output", "-o"}
    assert set(re.findall(OPTION, text)) == set().union(*options_of("draw"))


def test_every_option_that_is_named_exists():
    real = {*DASK_OPTIONS, "--help", *(name for command in COMMANDS for names in options_of(command) for name in names)}
    real |= {flag_of(name) for model in (OutputTable, *map(settings_of, METHODS)) for name in described_fields(model)}
    real |= {
        name for path, text in SOURCES.items() if ROOT / "tools" in path.parents for name in re.findall(OPTION, text)
    }
    named = {(page, name) for page, text in PAGES.items() for name in re.findall(OPTION, text)}
    assert [(page, name) for page, name in named if name not in real] == []


@pytest.mark.parametrize("method", METHODS)
def test_a_methods_page_has_its_settings(method):
    [page] = re.findall(rf"\[`{method}`\]\(([^)#]+)", section("docs/textures.md", "Choosing a method"))
    text = PAGES[f"docs/{page}"] + PAGES["docs/textures.md"]
    assert [name for name in described_fields(settings_of(method)) if f"`{name}`" not in text] == []


def test_the_tools_papers_maps_and_api_are_all_told():
    told = {
        section("docs/drawing.md", "Tools"): set(built_in()) - set(grades()),
        section("docs/textures.md", "Built-in papers"): recipes(),
        section("docs/textures.md", "Maps"): described_fields(OutputTable),
        "".join(re.findall(r"^## .*", PAGES["docs/api.md"], re.M)): pb.__all__,
    }
    assert [name for text, names in told.items() for name in names if f"`{name}" not in text] == []


def test_the_environment_variables_are_those_listed():
    shipped = "".join(text for path, text in SOURCES.items() if ROOT / "tests" not in path.parents)
    listed = re.findall(r"^\| `(PLUMBAGO_\w+)`", section("docs/commands.md", "Environment"), re.M)
    assert set(listed) == set(re.findall(r'"(PLUMBAGO_[A-Z_]+)"', shipped))


def test_every_picture_has_a_recipe_and_a_page(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tools")
    from gallery import RECIPES

    pictures = {path.name: path.stat().st_size for path in GALLERY.iterdir()}
    assert set(pictures) == {recipe.file_of(name) for name, recipe in RECIPES.items()}
    assert set(pictures) == {Path(path).name for _, path, _ in LINKS if path.startswith("docs/gallery/")}
    assert sum(pictures.values()) < MAX_GALLERY_BYTES


def test_a_named_picture_is_rebuilt_alone_and_as_it_is_shown(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tools")
    monkeypatch.setattr(sys, "argv", ["build_gallery.py", "cascades", "-o", str(tmp_path)])
    runpy.run_path(str(ROOT / "tools/build_gallery.py"), run_name="__main__")
    [made] = tmp_path.iterdir()
    with Image.open(made) as new, Image.open(GALLERY / "cascades.jpg") as shown:
        assert np.abs(np.asarray(new, float) - shown).mean() < 2
