#version 460
// The share of each pixel's four samples that the forward pass has lit, to be laid over all the others.
#include "frame/filter.glsl"
#include "view/stored_surface.glsl"

layout(set = 0, binding = 1) uniform texture2DMS samples;

vec4 if_lit(int index) {
    vec4 stored = texelFetch(samples, ivec2(gl_FragCoord.xy), index);
    return tag_of(stored) == LIT_TAG ? stored : vec4(0.0);
}

void main() { out_color = 0.25 * (if_lit(0) + if_lit(1) + if_lit(2) + if_lit(3)); }
