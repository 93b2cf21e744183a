#!/usr/bin/env python3
"""Prints the tables of docs/performance.md, from models that it generates. --trace and --dataset print others."""

import json
import math
import os
import random
import statistics
import struct
import subprocess
import sys
import tempfile
import time
import zlib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release/shadelight"
RUNS = 5


def write_ring(name: str, triangles: int) -> str:
    """A lumpy torus with no normals, as a scanner might give it."""
    rows = round(math.sqrt(triangles / 4))
    columns = 2 * rows
    with open(name, "w") as file:
        for index in range(columns * rows):
            around, tube = math.tau * (index // rows) / columns, math.tau * (index % rows) / rows
            radius = 0.4 + 0.03 * math.sin(14 * around) * math.sin(7 * tube)
            reach = 1 + radius * math.cos(tube)
            x, y, z = reach * math.cos(around), reach * math.sin(around), radius * math.sin(tube)
            file.write(f"v {x:.6f} {y:.6f} {z:.6f}\n")
        for index in range(columns * rows):
            a, b = index, index - index % rows + (index + 1) % rows
            c, d = (b + rows) % (columns * rows), (a + rows) % (columns * rows)
            file.write(f"f {a + 1} {d + 1} {c + 1}\nf {a + 1} {c + 1} {b + 1}\n")
    return name


def write_herd(name: str, mesh: str, count: int) -> str:
    side = math.ceil(math.sqrt(count))
    text = 'version = 1\nenvironment.ground = true\nlights = [{ type = "directional", direction = [1, -2, -1] }]\n'
    for index in range(count):
        text += f'[[objects]]\nmesh = "{mesh}"\nposition = [{3 * (index % side)}, 0, {3 * (index // side)}]\n'
    Path(name).write_text(text)
    return name


def write_cloud(name: str, count: int) -> str:
    """Points at random on a torus, with no normals."""
    chance = random.Random(0)
    with open(name, "wb") as file:
        axes = "".join(f"property float {axis}\n" for axis in "xyz")
        file.write(f"ply\nformat binary_little_endian 1.0\nelement vertex {count}\n{axes}end_header\n".encode())
        for _ in range(count):
            around, tube = math.tau * chance.random(), math.tau * chance.random()
            reach = 1 + 0.4 * math.cos(tube)
            file.write(struct.pack("<3f", reach * math.cos(around), reach * math.sin(around), 0.4 * math.sin(tube)))
    return name


def write_poster(name: str, side: int) -> str:
    """A square with a PNG of slanted stripes."""
    stripes = bytes(index // 3 * (1 + index % 3) // 16 % 256 for index in range(6 * side))
    packer = zlib.compressobj(1)
    rows = [packer.compress(b"\0" + stripes[3 * row : 3 * (row + side)]) for row in range(side)]
    header = b"IHDR" + struct.pack(">2I5B", side, side, 8, 2, 0, 0, 0)
    with open(f"{name}.png", "wb") as file:
        file.write(b"\x89PNG\r\n\x1a\n")
        for chunk in (header, b"".join([b"IDAT", *rows, packer.flush()]), b"IEND"):
            file.write(struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)))
    Path(f"{name}.mtl").write_text(f"newmtl poster\nmap_Kd {name}.png\n")
    corners = "".join(f"v {x} {y} 0\nvt {x} {y}\n" for x, y in ((0, 0), (1, 0), (1, 1), (0, 1)))
    Path(name).write_text(f"mtllib {name}.mtl\nusemtl poster\n{corners}f 1/1 2/2 3/3 4/4\n")
    return name


def run(*words: str) -> tuple[float, float]:
    """Seconds, and peak megabytes."""
    started = time.perf_counter()
    process = subprocess.Popen([PROGRAM, *words], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"shadelight {' '.join(words)} failed")
    return time.perf_counter() - started, usage.ru_maxrss / 1024


def frame_ms(*words: str) -> float:
    report = json.loads(subprocess.check_output([PROGRAM, "bench", "--json", "--frames", "40", *words]))
    return float(report["frame_ms"]["median"])


def to_png(*words: str) -> str:
    # The first run fills the driver's cache of shaders.
    runs = [run("render", *words, "-o", "out.png") for _ in range(1 + RUNS)][1:]
    seconds, megabytes = (statistics.median(values) for values in zip(*runs, strict=True))
    return f"{seconds:.2f} s | {megabytes:.0f} MB"


def print_case(title: str, *words: str) -> None:
    whole = to_png(*words)
    still, moving = frame_ms(*words), frame_ms(*words, "--moving-light")
    print(f"| {title} | {still:.0f} ms | {moving:.0f} ms | {whole} |", flush=True)


def print_batches(command: str, model: str, *more: str) -> None:
    flags = ("--size", "256x256", "-o", "pictures/", *more)
    alone = statistics.median(run(command, model, *flags)[0] for _ in range(RUNS))
    print(f"\n| Models | For each | Peak memory |\n| --- | --- | --- |\n| One process each | {1000 * alone:.0f} ms | |")
    for count in (100, 1000):
        os.mkdir(str(count))
        for index in range(count):
            os.link(model, f"{count}/{index}.obj")
        seconds, megabytes = run(command, str(count), *flags)
        print(f"| A batch of {count:,} | {1000 * seconds / count:.0f} ms | {megabytes:.0f} MB |", flush=True)


def print_playing() -> None:
    print("\n| Skinned triangles | Playing | Still, with `--moving-light` | Ratio |\n" + "| --- " * 4 + "|")
    for segments in (16, 100):
        sun = 'lights = [{ type = "directional", direction = [1, -2, -1], size = 4 }]'
        arms = f'objects = [{{ mesh = "builtin:octopus", segments = {segments}, only = "arm*" }}]'
        Path("arms.toml").write_text(f"version = 1\nenvironment = {{ sky = 'studio', ground = true }}\n{sun}\n{arms}\n")
        triangles = json.loads(subprocess.check_output([PROGRAM, "info", "--json", "arms.toml"]))["triangles"]
        playing, still = frame_ms("arms.toml", "--animation", "wave"), frame_ms("arms.toml", "--moving-light")
        print(f"| {triangles:,} | {playing:.0f} ms | {still:.0f} ms | {playing / still:.2f} |", flush=True)


def print_traced_case(title: str, model: str, size: str = "640x360", frames: int = 40) -> None:
    words = (model, "--trace", "--size", size)
    report = json.loads(subprocess.check_output([PROGRAM, "bench", "--json", "--frames", str(frames), *words]))
    seconds, megabytes = run("render", *words, "-o", "out.png")
    times = " | ".join(f"{it:.0f} ms" for it in (report["tree_ms"], report["frame_ms"]["median"], report["denoise_ms"]))
    rays = report["rays_per_second"] / 1e6
    print(f"| {title} | {times} | {rays:.1f} million | {seconds:.1f} s | {megabytes:.0f} MB |", flush=True)


def print_tracing(small: str, middle: str) -> None:
    print("\n| Scene | Tree | Sample | Denoising | Rays a second | File to PNG | Peak memory |\n" + "| --- " * 7 + "|")
    print_traced_case("110,000 triangles", middle)
    print_traced_case("Ten times the triangles", write_ring("large.obj", 1_100_000))
    # A short run is quicker on a shared machine, so this one takes as long as the first.
    print_traced_case("Ten times the pixels", middle, "2024x1138", frames=4)
    print_traced_case("1,000 instances of 1,000 triangles", write_herd("many.toml", small, 1000))
    print_traced_case("`demo:caustics`", "demo:caustics")


def print_dataset_case(title: str, model: str) -> None:
    views, words = 48, ("dataset", model, "-o", "data", "--views")
    # In turns, so that both feel the same neighbours.
    rounds = [(run(*words, str(views), "--passes", "color")[0], run(*words, str(views))[0]) for _ in range(RUNS)]
    color, five = (statistics.median(seconds) for seconds in zip(*rounds, strict=True))
    files = Path("data", Path(model.removeprefix("demo:")).stem).glob("*/*")
    megabytes = sum(file.stat().st_size for file in files) / views / 2**20
    rates = f"{views / color:.1f} | {views / five:.1f}"
    print(f"| {title} | {rates} | {five / color:.2f} | {megabytes:.2f} MB |", flush=True)


def print_datasets(small: str, middle: str) -> None:
    print("\n| Model | Views a second, colour alone | All five passes | Ratio | On disk |\n" + "| --- " * 5 + "|")
    print_dataset_case("1,000 triangles", small)
    print_dataset_case("110,000 triangles", middle)
    print_dataset_case("Ten times the triangles", write_ring("large.obj", 1_100_000))
    print_dataset_case("`demo:showcase`", "demo:showcase")
    print_batches("dataset", small, "--views", "4")


def main() -> None:
    subprocess.run([ROOT / "scripts/run", "devices"], check=True)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        small, middle = write_ring("small.obj", 1_000), write_ring("middle.obj", 110_000)
        if "--trace" in sys.argv:
            print_tracing(small, middle)
            return
        if "--dataset" in sys.argv:
            print_datasets(small, middle)
            return
        print("\n| Scene | Frame | With `--moving-light` | File to PNG | Peak memory |\n" + "| --- " * 5 + "|")
        print_case("110,000 triangles", middle)
        print_case("Ten times the triangles", write_ring("large.obj", 1_100_000))
        print_case("Ten times the pixels", middle, "--size", "4048x2277")
        print_case("100 objects of 1,000 triangles", write_herd("few.toml", small, 100))
        print_case("Ten times the objects", write_herd("many.toml", small, 1000))
        for demo in ("demo:showcase", "demo:glass", "demo:layers"):
            print_case(f"`{demo}`", demo)
        print_playing()
        print_batches("render", small)
        print("\n| Scan | File to PNG | Peak memory |\n| --- | --- | --- |")
        print(f"| Ten million points with no normals | {to_png(write_cloud('cloud.ply', 10_000_000))} |")
        print(f"| A 16,384² PNG, at 256×256 | {to_png(write_poster('poster.obj', 16_384), '--size', '256x256')} |")


if __name__ == "__main__":
    main()
