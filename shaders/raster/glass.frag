#version 460
// forward.frag, for plain glass.
#define POSSIBLE_LAYERS GLASS_LAYERS
#include "view/forward.glsl"

void main() { draw_or_discard(); }
