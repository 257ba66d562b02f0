"""A program written against a release keeps working. Each file was recorded by that release."""

from pathlib import Path

import pytest

from tests.support.public_surface import surface
from tribo import VERSION

RECORDED = Path(__file__).parent / "fixtures/surface"


@pytest.mark.parametrize("release", sorted({VERSION, *(path.stem for path in RECORDED.iterdir())}))
def test_all_that_it_offered_is_still_there(release):
    today, lost = surface(), []
    for line in (RECORDED / f"{release}.txt").read_text(encoding="utf-8").splitlines():
        name, rest = line.split(" | ")
        needed, *words = rest.split()
        if name not in today or today[name][0] > int(needed):
            lost.append(name)
        else:
            lost += [f"{name} {word}" for word in words if word not in today[name][1]]
    assert lost == []
