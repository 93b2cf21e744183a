#version 460
// forward.frag, for a material with layers or glass.
#define LAYERED
#include "view/forward.glsl"

void main() { draw_or_discard(); }
