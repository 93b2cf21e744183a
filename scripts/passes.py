#!/usr/bin/env python3
"""Lays out a dataset as one picture, with a row for each view. It needs numpy, OpenEXR and Pillow.

Usage: scripts/passes.py FOLDER PICTURE
"""

import colorsys
import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
import OpenEXR
from PIL import Image, ImageDraw

PAPER = (236, 236, 238)
TITLES = ("color", "depth", "normals", "albedo", "mask")
GOLDEN_TURN = 0.618


def channel(path: Path, name: str) -> Any:
    with OpenEXR.File(str(path)) as file:
        return file.channels()[name].pixels.astype(float)


def tiles(folder: Path, frame: dict[str, Any]) -> list[Any]:
    depth, normals = channel(folder / frame["depth_file_path"], "Y"), channel(folder / frame["normal_file_path"], "RGB")
    mask = np.asarray(Image.open(folder / frame["mask_path"]))
    nearness = 0.9 - 0.8 * (depth - depth[mask > 0].min()) / np.ptp(depth[mask > 0])
    palette = np.array([colorsys.hsv_to_rgb(GOLDEN_TURN * number % 1, 0.65, 0.9) for number in range(mask.max() + 1)])

    def shown(values: Any) -> Any:
        return Image.fromarray((255 * np.dstack([values, mask > 0]).clip(0, 1)).astype(np.uint8))

    color, albedo = (Image.open(folder / frame[key]) for key in ("file_path", "albedo_file_path"))
    return [color, shown(np.dstack([nearness] * 3)), shown(0.5 * normals + 0.5), albedo, shown(palette[mask])]


def main(folder: Path, picture: Path) -> None:
    listing = json.loads((folder / "transforms.json").read_text())
    width, height = listing["w"], listing["h"]
    sheet = Image.new("RGB", (width * len(TITLES), height * len(listing["frames"])), PAPER)
    for row, frame in enumerate(listing["frames"]):
        for column, tile in enumerate(tiles(folder, frame)):
            sheet.paste(tile, (column * width, row * height), tile)
    for column, title in enumerate(TITLES):
        ImageDraw.Draw(sheet).text(((column + 0.5) * width, 6), title, "black", anchor="ma", font_size=18)
    sheet.save(picture, quality=90)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
