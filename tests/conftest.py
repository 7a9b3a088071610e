import os
import signal

import hypothesis
import pytest

from plumbago.drawing.storage.journal import Journal
from plumbago.stopping import ENDINGS
from support.display import x_server

_UNTIMED = {"deadline": None, "database": None, "suppress_health_check": list(hypothesis.HealthCheck)}
hypothesis.settings.register_profile("seeded", derandomize=True, max_examples=40, **_UNTIMED)
hypothesis.settings.register_profile("thorough", derandomize=False, max_examples=3000, **_UNTIMED)
hypothesis.settings.load_profile("seeded")

# In the background or under nohup these are ignored, and the commands that tests stop would inherit that.
for ending in ENDINGS:
    if signal.getsignal(ending) == signal.SIG_IGN:
        signal.signal(ending, lambda *_: None)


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
def own_tool_folder(own_papers, monkeypatch):
    monkeypatch.setenv("PLUMBAGO_TOOLS", str(folder := own_papers.with_name(f"{own_papers.name}-tools")))
    return folder


@pytest.fixture(scope="session", autouse=True)
def stray_recoveries(tmp_path_factory):
    """For a journal that writes after its test has ended; so it is never unset."""
    os.environ["PLUMBAGO_RECOVERY"] = str(tmp_path_factory.mktemp("stray"))


@pytest.fixture(autouse=True)
def close_journals(recovery_folder, monkeypatch):
    """Or one would write into the next test's folder."""
    journals, start = [], Journal.__init__
    monkeypatch.setattr(Journal, "__init__", lambda self, *given: start(self, *given) or journals.append(self))
    yield
    for journal in journals:
        journal.close(keep_spare=False)


@pytest.fixture(autouse=True)
def recovery_folder(tmp_path_factory, monkeypatch):
    """Tests neither see nor touch the user's unnamed drawings."""
    monkeypatch.setenv("PLUMBAGO_RECOVERY", str(folder := tmp_path_factory.mktemp("recovery")))
    return folder


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path
