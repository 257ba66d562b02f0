import pytest

from tests.support.emulator import esp32, pico


@pytest.fixture(scope="module", autouse=True)
def _emulator(request):
    """Each chip's tests need only that chip's image."""
    if request.path.name.startswith("test_esp32"):
        if missing := esp32.what_is_missing():
            pytest.skip(missing)
    elif not pico.image_path():
        pytest.skip(pico.NO_IMAGE)
