#version 460
// Adds a channel to the picture, with its albedo put back.
#include "trace/film.glsl"

layout(set = 1, binding = 1, rgba32f) uniform readonly image2D channel;
layout(set = 1, binding = 2, rgba32f) uniform writeonly image2D target;
layout(set = 1, binding = 3, rgba32f) uniform readonly image2D so_far;

// One alpha cannot filter colours, so the tint is what a white page would show. Light must cover the page to show on it.
vec4 with_page(vec4 picture, vec3 more_page) {
    vec3 page = max(1.0 - picture.a + more_page, 0.0);
    float clear = min(min(page.r, min(page.g, page.b)), 1.0);
    vec3 color = max(picture.rgb, 0.0) + page - clear;
    return vec4(color, more_page == vec3(0.0) ? picture.a : saturate(max(1.0 - clear, min(greatest(color), 1.0 - picture.a < 0.01 ? 1.0 : greatest(page - clear)))));
}

void main() {
    ivec2 pixel;
    if (!take_pixel(pixel)) return;
    vec4 picture = imageLoad(so_far, pixel);
    vec3 light = imageLoad(channel, pixel).rgb * channel_albedo(pixel);
    imageStore(target, pixel, wave.channel == CHANNEL_PAGE ? with_page(picture, light) : picture + vec4(light, 0.0));
}
