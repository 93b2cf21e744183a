#ifndef SKY_GLSL
#define SKY_GLSL
// The sky as it is seen: directly, in a mirror, or blurred by a rough surface.
#include "light/backdrop.glsl"

vec3 sky_radiance(vec3 direction) {
    return HAS_SKY ? texture(samplerCube(sky_map, smooth_sampler), direction).rgb * CARRIED(frame, sky_scale) : frame.background;
}

// Level i of the map is filtered for roughness (i / last)^1.5, which spends more levels on sharp lobes.
vec3 blurred_sky(vec3 direction, float roughness) {
    if (!HAS_SKY) return frame.background;
    float level = pow(roughness, 2.0 / 3.0) * float(REFLECTION_LEVELS - 1u);
    return textureLod(samplerCube(sky_reflection_map, smooth_sampler), direction, level).rgb * CARRIED(frame, sky_scale);
}

// What a white matte surface with this normal shows under the open sky.
vec3 sky_irradiance(vec3 normal) { return textureLod(samplerCube(sky_irradiance_map, smooth_sampler), normal, 0.0).rgb * CARRIED(frame, sky_scale); }

// This sample's point of the unit square, moved by another amount in each pixel.
// The amount is a hash: an even pattern would weave with the samples' own into stripes.
vec2 pixel_random() {
    uvec2 pixel = uvec2(picture_pixel(gl_FragCoord.xy));
    uint hash = pixel.x * 0x9e3779b9u + pixel.y * 0xc2b2ae35u;
    hash = (hash ^ (hash >> 15u)) * 0x85ebca6bu;
    hash = (hash ^ (hash >> 13u)) * 0x27d4eb2fu;
    return fract(frame.sample_point + vec2(hash >> 16u, (hash >> 4u) & 0xfffu) / vec2(65536.0, 4096.0));
}

// What is behind everything at this pixel, premultiplied.
vec4 background() {
    if (BACKGROUND == BACKGROUND_TRANSPARENT) return vec4(0.0);
    if (BACKGROUND == BACKGROUND_SKY) {
        return vec4(sky_radiance(frame.corner_ray + gl_FragCoord.x * frame.ray_per_column + gl_FragCoord.y * frame.ray_per_row), 1.0);
    }
    return vec4(backdrop(gl_FragCoord.xy), 1.0);
}
#endif
