"""The screens' reference pictures, which are also the operator's manual's.

Record them anew, then look at them: python -m tests.support.panel_snapshots
"""

from pathlib import Path

from PIL import Image, ImageOps

from tests.support.panel_hands import rows_of
from tests.support.panel_tour import Tour
from tribo_sim.firmware import SOURCE

FOLDER = Path(__file__).resolve().parents[2] / "docs" / "images" / "panel"


def picture(frame):
    image = Image.frombytes("L", (128, 64), b"".join(rows_of(frame))).point(lambda lit: 255 * lit)
    return ImageOps.expand(image, 3).resize((268, 140), Image.Resampling.NEAREST).convert("1")


def main():
    FOLDER.mkdir(parents=True, exist_ok=True)
    tour = Tour(SOURCE)
    pictures = {name: picture(tour.panel.display.frame) for name in tour.screens()}
    for path in FOLDER.glob("*.png"):
        path.unlink()
    for name, image in pictures.items():
        image.save(FOLDER / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main()
