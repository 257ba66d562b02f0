import pytest

from tribo_host._config import load_rig
from tribo_host._virtual.served.launch import build_workshop, serving


@pytest.fixture
def served():
    """The reference rig with an ideal contact, at ten times real time."""
    with serving(build_workshop(load_rig(None), speed=10, mu=0.2), 0) as served:
        yield served
