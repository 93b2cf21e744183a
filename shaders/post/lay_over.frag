#version 460
// One premultiplied picture over another.
#include "frame/filter.glsl"

layout(set = 0, binding = 1) uniform texture2D upper;
layout(set = 0, binding = 2) uniform texture2D lower;

void main() {
    vec4 top = texelFetch(upper, ivec2(gl_FragCoord.xy), 0);
    out_color = top + (1.0 - top.a) * texelFetch(lower, ivec2(gl_FragCoord.xy), 0);
}
