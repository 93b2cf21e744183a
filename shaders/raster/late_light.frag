#version 460
// Lights the stored pixels of one material.
#include "view/late_light.glsl"

layout(set = 2, binding = 0) uniform texture2D stored_normals;
layout(set = 2, binding = 1) uniform texture2D stored_depths;
layout(set = 2, binding = 2) uniform texture2D stored_tints; // with VERTEX_COLORS

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 stored = texelFetch(stored_normals, pixel, 0);
    vec3 tint = VERTEX_COLORS ? tint_of(texelFetch(stored_tints, pixel, 0)) : vec3(1.0);
    float depth = texelFetch(stored_depths, pixel, 0).r;
    out_color = tag_of(stored) == v_tag_and_gap.x ? late_color(gl_FragCoord.xy, depth, normal_of(stored), tint) : vec4(0.0);
}
