#version 460
// Finds the nearest surface behind the last layer. It follows coverage.vert.
#define VARYING in
#include "vertex/texture_varyings.glsl"
#include "texture/cutout.glsl"
#include "view/peeling.glsl"

void main() {
    float opacity = surface_cover(fragment_map_point());
    // The clear parts of leaves and hair would use up the layers.
    if (opacity < 1.0 / 1024.0 || (PEELING && gl_FragCoord.z >= limiting_depth())) discard;
}
