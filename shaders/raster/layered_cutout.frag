#version 460
// forward_cutout.frag, for any layers.
#define POSSIBLE_LAYERS ALL_LAYERS
#include "view/forward.glsl"

void main() { gl_SampleMask[0] = int(draw_surface()); }
