#version 460
// The mean of each pixel's samples.
#include "frame/filter.glsl"

layout(set = 0, binding = 1) uniform texture2DMS samples;

void main() {
    vec4 sum = vec4(0.0);
    for (uint i = 0u; i < settings.sample_count; i++) sum += texelFetch(samples, ivec2(gl_FragCoord.xy), int(i));
    out_color = sum / float(settings.sample_count);
}
