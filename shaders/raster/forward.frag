#version 460
// The forward pass.
#include "view/forward.glsl"

void main() { draw_or_discard(); }
