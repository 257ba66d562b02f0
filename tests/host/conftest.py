import pytest


@pytest.fixture
def toml(tmp_path):
    def write(text, name="rig.toml"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write
