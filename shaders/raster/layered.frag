#version 460
// forward.frag, for any layers.
#define POSSIBLE_LAYERS ALL_LAYERS
#include "view/forward.glsl"

void main() { draw_or_discard(); }
