#version 460
// Adds the wave's finished paths to the running means of their pixels.
#include "trace/film.glsl"
#include "trace/guides.glsl"

layout(set = 1, binding = 1, rgba32f) uniform image2D glow;
layout(set = 1, binding = 2, rgba32f) uniform image2D direct;
layout(set = 1, binding = 3, rgba32f) uniform image2D bounced;
layout(set = 1, binding = 4, rgba32f) uniform image2D glossy;
layout(set = 1, binding = 5, rgba32f) uniform image2D page;

// One bad sample would spoil the pixel for good. A driver may fold isnan() away, so the bits are tested.
vec4 finite(vec4 value) {
    const uvec4 EXPONENT = uvec4(0x7f800000u);
    return any(equal(floatBitsToUint(value) & EXPONENT, EXPONENT)) ? vec4(0.0) : value;
}

vec4 mean_with(vec4 mean, vec4 value) {
    return trace.sample_index == 0u ? value : mean + (value - mean) / float(trace.sample_index + 1u);
}

// Alpha keeps the brightness that the mean had at the last power of two. How far it has moved since tells its noise.
vec4 channel_with(vec4 mean, vec3 value) {
    bool is_power_of_two = (trace.sample_index & (trace.sample_index - 1u)) == 0u;
    return vec4(mean_with(mean, vec4(value, 0.0)).rgb, is_power_of_two ? sum_of(mean.rgb) : mean.a);
}

vec3 glossy_part(vec4 light) {
    return traces(TRACE_GLOSS) && sum_of(light.rgb) != 0.0 ? light.rgb * saturate(light.a / sum_of(light.rgb)) : vec3(0.0);
}

// Returns the mean of the normal and the distance, each sample counting by its weight.
vec4 add_guide(ivec2 pixel, uint layer, Guide new) {
    vec4 albedo = mean_with(guide(pixel, layer + GUIDE_ALBEDO), finite(vec4(new.albedo, 1.0) * new.weight));
    imageStore(guides, ivec3(pixel, layer + GUIDE_ALBEDO), albedo);
    vec4 shape = trace.sample_index == 0u ? vec4(0.0) : guide(pixel, layer + GUIDE_SHAPE);
    float share = min(new.weight / max(albedo.a * float(trace.sample_index + 1u), 1e-30), 1.0);
    return finite(mix(shape, vec4(new.normal, new.along), share));
}

void main() {
    ivec2 pixel;
    if (!take_pixel(pixel)) return;
    uint path = gl_GlobalInvocationID.y * trace.width + gl_GlobalInvocationID.x;
    vec4 light = finite(load(path, FIELD_LIGHT)), certain = finite(load(path, FIELD_GLOW));
    if (!traces(TRACE_DENOISED)) certain.rgb += light.rgb;
    // Alpha is what covers the page.
    imageStore(glow, pixel, mean_with(imageLoad(glow, pixel), vec4(certain.rgb, 1.0 - certain.a)));
    if (BACKGROUND == BACKGROUND_TRANSPARENT) imageStore(page, pixel, channel_with(imageLoad(page, pixel), finite(load(path, FIELD_PAGE)).rgb));
    if (!traces(TRACE_DENOISED)) return;

    vec4 direct_light = finite(load(path, FIELD_DIRECT_LIGHT));
    imageStore(direct, pixel, channel_with(imageLoad(direct, pixel), direct_light.rgb - glossy_part(direct_light)));
    imageStore(bounced, pixel, channel_with(imageLoad(bounced, pixel), light.rgb - glossy_part(light)));
    Guide first = load_guide(path, FIELD_FIRST_GUIDE);
    imageStore(guides, ivec3(pixel, GUIDE_SHAPE), add_guide(pixel, 0u, first));
    if (!traces(TRACE_GLOSS)) return;
    imageStore(glossy, pixel, channel_with(imageLoad(glossy, pixel), glossy_part(direct_light) + glossy_part(light)));
    // Where glass both reflects and refracts, a mixture of the two would be as noisy as the choice. The stronger prevails.
    Guide later = load_guide(path, FIELD_LATER_GUIDE);
    later.weight = square(square(later.weight));
    float gloss = mean_with(guide(pixel, GUIDE_LATER + GUIDE_SHAPE), finite(vec4(first.gloss))).w;
    imageStore(guides, ivec3(pixel, GUIDE_LATER + GUIDE_SHAPE), vec4(add_guide(pixel, GUIDE_LATER, later).xyz, gloss));
}
