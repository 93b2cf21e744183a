#version 460
// The shadow pass for cut-outs and blended surfaces. It follows coverage.vert.
#define VARYING in
#include "vertex/texture_varyings.glsl"
#include "light/shadow_dither.glsl"
#include "texture/cutout.glsl"

void main() {
    if (lets_light_by(surface_cover(fragment_map_point()), 0.5)) discard;
}
