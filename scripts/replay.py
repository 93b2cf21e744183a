#!/usr/bin/python3
"""Replays a RenderDoc capture and prints the device's time for each pass, or with --json each draw's state.

It needs RenderDoc's Python module (python3-renderdoc), which works only with the system's own Python.
"""

import argparse
import json
import sys
from collections import Counter
from collections.abc import Iterator
from typing import Any

import renderdoc as rd


def events(kind: Any, actions: Any, labels: tuple[str, ...] = ()) -> Iterator[tuple[str, int]]:
    """The label and the event number of each action of a kind."""
    for action in actions:
        if action.flags & rd.ActionFlags.PushMarker:
            yield from events(kind, action.children, (*labels, action.customName))
        elif action.flags & kind:
            yield "/".join(labels), action.eventId


def state_at(controller: Any, event: int) -> dict[str, Any]:
    controller.SetFrameEvent(event, False)
    state = controller.GetVulkanPipelineState()
    names = {resource.resourceId: resource.name for resource in controller.GetResources()}
    levels = {texture.resourceId: texture.mips for texture in controller.GetTextures()}
    textures = {}
    for group in state.graphics.descriptorSets:
        binds = [bind for binding in group.bindings for bind in binding.binds]
        # A set's images share its samplers, and only the shader knows which goes with which.
        anisotropy = max((bind.maxAnisotropy for bind in binds), default=0.0)
        for image in (bind.resourceResourceId for bind in binds):
            if image in levels:
                textures[names[image]] = {"levels": levels[image], "anisotropy": anisotropy}
    return {
        "pipeline": names[state.graphics.pipelineResourceId],
        "depth_bias": state.rasterizer.depthBias,
        "slope_bias": state.rasterizer.slopeScaledDepthBias,
        "textures": textures,
    }


def print_times(controller: Any) -> None:
    seconds = {result.eventId: result.value.d for result in controller.FetchCounters([rd.GPUCounter.EventGPUDuration])}
    for word, kind in (("dispatches", rd.ActionFlags.Dispatch), ("draws", rd.ActionFlags.Drawcall)):
        found = list(events(kind, controller.GetRootActions()))
        for label, count in Counter(label for label, _ in found).items():
            total = sum(seconds.get(event, 0.0) for other, event in found if other == label)
            print(f"{label:<20}{count:5} {word}{1000 * total:{15 - len(word)}.2f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("capture")
    parser.add_argument("--json", action="store_true")
    arguments = parser.parse_args()

    rd.InitialiseReplay(rd.GlobalEnvironment(), [])
    capture = rd.OpenCaptureFile()
    result = capture.OpenFile(arguments.capture, "", None)
    if result.OK():
        result, controller = capture.OpenCapture(rd.ReplayOptions(), None)
    if not result.OK():
        sys.exit(f"cannot replay {arguments.capture}: {result.Message()}")
    if arguments.json:
        found = list(events(rd.ActionFlags.Drawcall, controller.GetRootActions()))
        print(json.dumps([{"pass": label, **state_at(controller, event)} for label, event in found]))
    else:
        print_times(controller)
    controller.Shutdown()
    capture.Shutdown()
    rd.ShutdownReplay()


if __name__ == "__main__":
    main()
