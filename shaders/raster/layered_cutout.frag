#version 460
// forward_cutout.frag, for a material with layers or glass.
#define LAYERED
#include "view/forward.glsl"

void main() { gl_SampleMask[0] = int(draw_surface()); }
