#version 460
// A traced surface, which only hides the lines and points behind it. It follows coverage.vert.
#define VARYING in
#include "vertex/texture_varyings.glsl"
#include "texture/cutout.glsl"

layout(location = 0) out vec4 out_color;

void main() {
    out_color = vec4(0.0);
    if (ALPHA == ALPHA_CUTOUT && surface_cover(fragment_map_point()) == 0.0) discard;
}
