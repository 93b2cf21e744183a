#version 460
// The running mean of the refined samples.
#include "frame/filter.glsl"

layout(set = 0, binding = 1) uniform texture2D newest;
layout(set = 0, binding = 2) uniform texture2D mean;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    // One bad sample would spoil the pixel for good. Blending can overflow the 16 bits, too.
    vec4 value = clamp(without_nan(texelFetch(newest, pixel, 0)), -65504.0, 65504.0);
    out_color = settings.weight < 1.0 ? mix(texelFetch(mean, pixel, 0), value, settings.weight) : value;
}
