#version 460
// forward.frag, for the commonest layers.
#define POSSIBLE_LAYERS COMMON_LAYERS
#include "view/forward.glsl"

void main() { draw_or_discard(); }
