#version 460
// The forward pass, for a surface that covers all of a pixel's samples or none.
#include "forward.glsl"

void main() {
    uint covered = draw_surface();
    // Last, because derivatives are undefined once a neighbour has been discarded.
    if (ALPHA == ALPHA_CUTOUT && covered == 0u) discard;
}
