#!/usr/bin/env python3
"""Writes a ball bearing on a shaft into a folder, as the model in the manual's picture of the viewer."""

import math
import sys
from pathlib import Path

Profile = list[tuple[float, float]]
STEPS = 96
BALL, TRACK = 6.0, 26.0
COLORS = {"steel": "0.5 0.53 0.58", "brass": "0.75 0.5 0.15", "paint": "0.08 0.25 0.55", "chrome": "0.8 0.8 0.8"}


def arc(center: float, radius: float, first_degrees: int, last_degrees: int) -> Profile:
    angles = [math.radians(first_degrees + (last_degrees - first_degrees) * step / 24) for step in range(25)]
    return [(center + radius * math.cos(angle), radius * math.sin(angle)) for angle in angles]


def turned(name: str, material: str, profile: Profile, x: float = 0, z: float = 0) -> str:
    """A solid of revolution about the vertical, from pairs of a radius and a height."""
    turns = [math.tau * step / STEPS for step in range(STEPS)]
    points = [f"v {x + r * math.cos(a):.4f} {y:.4f} {z + r * math.sin(a):.4f}" for r, y in profile for a in turns]

    def corner(ring: int, step: int) -> int:
        return ring % len(profile) * STEPS + step % STEPS - len(points)

    quads = [(ring, step) for ring in range(len(profile)) for step in range(STEPS)]
    faces = [f"f {corner(i, j)} {corner(i + 1, j)} {corner(i + 1, j + 1)} {corner(i, j + 1)}" for i, j in quads]
    return "\n".join([f"g {name}", f"usemtl {material}", *points, *faces, ""])


def main(folder: Path) -> None:
    places = [(TRACK * math.cos(math.tau * ball / 10), TRACK * math.sin(math.tau * ball / 10)) for ball in range(10)]
    parts = [
        "mtllib bearing.mtl\no mount\n",
        turned("housing", "paint", [(28, -18), (56, -18), (56, -12), (44, -12), (44, 9), (37, 9), (37, -9), (28, -9)]),
        turned("shaft", "brass", [(7, -18), (15, -18), (15, 9), (19, 9), (19, 14), (12, 14), (12, 38), (7, 38)]),
        "o bearing\n",
        turned("outer race", "steel", [(29.9, -9), (37, -9), (37, 9), (29.9, 9), *arc(TRACK, BALL, 50, -50)]),
        turned("inner race", "steel", [(15, -9), (22.1, -9), *arc(TRACK, BALL, 230, 130), (22.1, 9), (15, 9)]),
        *(turned(f"ball {number}", "chrome", arc(0, BALL, -90, 90), x, z) for number, (x, z) in enumerate(places, 1)),
    ]
    (folder / "bearing.obj").write_text("".join(parts))
    materials = [f"newmtl {name}\nKd {color}\nKs 0.3 0.3 0.3\nNs 80\n" for name, color in COLORS.items()]
    (folder / "bearing.mtl").write_text("".join(materials))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
