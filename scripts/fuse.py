#!/usr/bin/env python3
"""Fuses a model's depth maps with Open3D, and says how far the result is from the model as Open3D reads it.

Usage: scripts/fuse.py MODEL [FLAG...], after `pip install open3d OpenEXR`. The flags go to `shadelight dataset`.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import open3d as o3d
import OpenEXR

RUN = Path(__file__).resolve().parent / "run"
# Of the model's longest side.
VOXEL = 1 / 256
VOXELS = 272
OPENCV_AXES = np.diag([1.0, -1.0, -1.0, 1.0])


def read_view(folder: Path, frame: dict[str, Any]) -> tuple[Any, Any, Any]:
    """The image, the intrinsics and the extrinsics. Open3D has a pixel's centre at a whole number."""
    with OpenEXR.File(str(folder / frame["depth_file_path"])) as file:
        depth = o3d.geometry.Image(file.channels()["Y"].pixels.copy())
    black = o3d.geometry.Image(np.zeros((frame["h"], frame["w"], 3), np.uint8))
    image = o3d.geometry.RGBDImage.create_from_color_and_depth(black, depth, depth_scale=1, depth_trunc=np.inf)
    lens = (frame["w"], frame["h"], frame["fl_x"], frame["fl_y"], frame["cx"] - 0.5, frame["cy"] - 0.5)
    return image, o3d.camera.PinholeCameraIntrinsic(*lens), np.linalg.inv(frame["transform_matrix"] @ OPENCV_AXES)


def print_distances(title: str, points: Any, mesh: Any) -> None:
    scene = o3d.t.geometry.RaycastingScene()
    scene.add_triangles(o3d.t.geometry.TriangleMesh.from_legacy(mesh))
    distances = scene.compute_distance(np.asarray(points, np.float32)).numpy()
    mean, most, worst = distances.mean(), np.percentile(distances, 99), distances.max()
    print(f"| {title} | {mean:.1e} | {most:.1e} | {worst:.1e} |")


def main() -> None:
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        # Open3D keeps a file's own axes.
        flags = ["-o", scratch, "--normalize", "--passes", "depth", "--up", "y", *sys.argv[2:]]
        path = Path(subprocess.check_output([RUN, "dataset", sys.argv[1], *flags], text=True).strip())
        listing = json.loads(path.read_text())
        views = [read_view(path.parent, listing | frame) for frame in listing["frames"]]

    model = o3d.io.read_triangle_mesh(sys.argv[1])
    model.translate(-np.array(listing["normalization"]["center"])).scale(listing["normalization"]["scale"], np.zeros(3))
    kind = o3d.pipelines.integration.TSDFVolumeColorType.NoColor
    side, corner = VOXELS * VOXEL, np.full(3, -VOXELS * VOXEL / 2)
    volume = o3d.pipelines.integration.UniformTSDFVolume(side, VOXELS, 3 * VOXEL, kind, corner)
    cloud = o3d.geometry.PointCloud()
    for image, intrinsics, extrinsics in views:
        volume.integrate(image, intrinsics, extrinsics)
        cloud += o3d.geometry.PointCloud.create_from_rgbd_image(image, intrinsics, extrinsics)
    fused = volume.extract_triangle_mesh()

    print("| Distance, in longest sides | Mean | 99th percentile | Greatest |\n" + "| --- " * 4 + "|")
    print_distances(f"From {len(cloud.points):,} depths to the model", cloud.points, model)
    print_distances("From the fused mesh to the model", fused.vertices, model)
    print_distances("From the model to the fused mesh", model.sample_points_uniformly(200_000).points, fused)


if __name__ == "__main__":
    main()
