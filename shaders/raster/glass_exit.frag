#version 460
// The normal and the depth of a back face of solid glass. It follows glass.vert.
#define VARYING in
#include "vertex/texture_varyings.glsl"
#include "texture/cutout.glsl"

layout(location = 7) in vec4 v_normal_and_facing;
layout(location = 0) out vec4 out_exit;

void main() {
    out_exit = vec4(unit(v_normal_and_facing.xyz), gl_FragCoord.z);
    if (ALPHA == ALPHA_CUTOUT && surface_cover(fragment_map_point()) == 0.0) discard;
}
