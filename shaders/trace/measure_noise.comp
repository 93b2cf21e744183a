#version 460
// Starts the filter: a channel's light over its albedo, with the variance of its brightness in alpha.
#include "trace/film.glsl"

layout(set = 1, binding = 1, rgba32f) uniform readonly image2D channel;
layout(set = 1, binding = 2, rgba32f) uniform writeonly image2D target;

// The mean of n samples differs from that of its first m by (n - m) / m times its own variance.
float noise_of(vec4 mean) {
    float count = float(trace.sample_index + 1u), earlier = float(1u << max(findMSB(trace.sample_index), 0));
    return trace.sample_index == 0u ? sum_of(mean.rgb) : (sum_of(mean.rgb) - mean.a) * sqrt(earlier / (count - earlier));
}

void main() {
    ivec2 pixel;
    if (!take_pixel(pixel)) return;
    vec4 mean = imageLoad(channel, pixel);
    vec3 albedo = channel_albedo(pixel);
    float share = filtered_share(mean.rgb, albedo);
    imageStore(target, pixel, vec4(share * mean.rgb / albedo, square(share * share * noise_of(mean) * 3.0 / sum_of(albedo))));
}
