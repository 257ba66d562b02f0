import hashlib
import json
import os
import signal
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tribo_host._cli import main
from tribo_host._install import build

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A background job inherits an ignored SIGINT, and would hand it on to the programs under test.
signal.signal(signal.SIGINT, signal.default_int_handler)


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Runs the `tribo` command in this process."""

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return Outcome(ended.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def toml(tmp_path):
    def write(text, name="rig.toml"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.fixture
def public_data():
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public measurements are not in ../shared/data")
    return folder


@pytest.fixture(autouse=True, scope="session")
def _own_state_folder(tmp_path_factory):
    """Or a test's claim on a port would reach a `tribo watch` that runs on this computer."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
        yield


@pytest.fixture(autouse=True, scope="session")
def _link_each_build_once(tmp_path_factory):
    """Linking takes seconds, so the workers of one run share what they have linked."""
    folder, link = tmp_path_factory.getbasetemp(), build.link
    folder = folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder

    def shared(sources, roots, **options):
        wanted = json.dumps(
            [sources, roots, options], default=lambda each: sorted(map(str, each))
        ).encode()
        path = folder / f"linked-{hashlib.sha256(wanted).hexdigest()}.json"
        if not path.exists():
            draft = path.with_suffix(f".{os.getpid()}")
            draft.write_text(json.dumps(link(sources, roots, **options)))
            draft.replace(path)
        return json.loads(path.read_text())

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(build, "link", shared)
        yield
