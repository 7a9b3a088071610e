import pytest

from support.display import x_server


@pytest.fixture(scope="session")
def display():
    with x_server() as name:
        yield name


@pytest.fixture(autouse=True)
def own_papers(tmp_path_factory, monkeypatch):
    """Tests neither see nor touch the user's imported papers."""
    monkeypatch.setenv("PLUMBAGO_PAPERS", str(folder := tmp_path_factory.mktemp("papers")))
    return folder


@pytest.fixture(autouse=True)
def own_pen_settings(own_papers, monkeypatch):
    monkeypatch.setenv("PLUMBAGO_PENS", str(path := own_papers.with_name(f"{own_papers.name}-pens") / "pens.toml"))
    return path


@pytest.fixture(autouse=True)
def recovery_folder(tmp_path_factory, monkeypatch):
    """Tests neither see nor touch the user's unnamed drawings."""
    monkeypatch.setenv("PLUMBAGO_RECOVERY", str(folder := tmp_path_factory.mktemp("recovery")))
    return folder


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path
