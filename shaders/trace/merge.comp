#version 460
// Adds a channel to the picture, with its albedo put back.
#include "trace/film.glsl"

layout(set = 1, binding = 1, rgba32f) uniform readonly image2D channel;
layout(set = 1, binding = 2, rgba32f) uniform writeonly image2D target;
layout(set = 1, binding = 3, rgba32f) uniform readonly image2D so_far;
layout(set = 1, binding = 4, rgba32f) uniform readonly image2D unfiltered;

// One alpha cannot filter colours, so the tint is what a white page would show. Light must cover the page to show on it.
vec4 with_page(vec4 picture, vec3 more_page) {
    vec3 page = max(1.0 - picture.a + more_page, 0.0);
    float clear = min(min(page.r, min(page.g, page.b)), 1.0);
    vec3 color = max(picture.rgb, 0.0) + page - clear;
    // That is for glass and the ground. A solid's edge has just its cover.
    float showing = greatest(more_page) > 0.0 ? greatest(color) : 0.0;
    return vec4(color, saturate(max(1.0 - clear, showing)));
}

void main() {
    ivec2 pixel;
    if (!take_pixel(pixel)) return;
    vec4 picture = imageLoad(so_far, pixel);
    vec3 albedo = channel_albedo(pixel), mean = imageLoad(unfiltered, pixel).rgb;
    vec3 light = imageLoad(channel, pixel).rgb * albedo + mean * (1.0 - filtered_share(mean, albedo));
    imageStore(target, pixel, wave.channel == CHANNEL_PAGE ? with_page(picture, light) : picture + vec4(light, 0.0));
}
