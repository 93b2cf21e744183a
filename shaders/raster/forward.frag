#version 460
// The forward pass, for a surface that covers all of a pixel's samples or none.
#include "view/forward.glsl"
#include "view/peeling.glsl"

void main() {
    uint covered = draw_surface();
    // Last, because derivatives are undefined once a neighbour has been discarded.
    if (ALPHA == ALPHA_CUTOUT && covered == 0u) discard;
    if (PEELING && gl_FragCoord.z < limiting_depth()) discard;
}
