#ifndef SOFT_SHADOW_GLSL
#define SOFT_SHADOW_GLSL
// Percentage-closer soft shadows (Fernando 2005): find how far the casters are, then filter as widely
// as the light's size makes the penumbra.
#include "light/shadow.glsl"

// How the receiver's depth changes across the map, so that wide taps do not find the receiver itself.
vec2 receiver_slope(ShadowData shadow, vec3 position, vec3 normal, uint face, vec3 center) {
    mat3 along = frame_around(normal) * (8.0 * shadow.width * shadow.texel * shadow_spread(shadow, position));
    vec3 a = shadow_point(shadow, position + along[0], face).map - center;
    vec3 b = shadow_point(shadow, position + along[1], face).map - center;
    vec3 plane = cross(a, b);
    // Edge-on, the slope has no bound.
    float least = 0.1 * square(8.0 * shadow.texel);
    return -plane.xy / (plane.z < 0.0 ? min(plane.z, -least) : max(plane.z, least));
}

// The penumbra's radius in map coordinates.
float penumbra(ShadowData shadow, float caster, float receiver) {
    float gap = max(receiver - caster, 0.0);
    if (!LOCAL_LIGHTS || shadow.kind == SHADOW_PARALLEL) return shadow.light_size * gap / shadow.width;
    return shadow.light_size * gap / (caster * receiver * shadow.width);
}

float soft_shadow(ShadowData shadow, vec3 position, vec3 normal, vec3 facet_normal) {
    position = off_surface(shadow, position, normal);
    uint face = shadow_face(shadow, position);
    ShadowPoint p = shadow_point(shadow, position, face);
    vec2 slope = receiver_slope(shadow, position, facet_normal, face, p.map);
    float receiver = LOCAL_LIGHTS && shadow.kind != SHADOW_PARALLEL ? p.w : shadow_distance(shadow, p.map.z);
    float search = clamp(penumbra(shadow, shadow.near, receiver), shadow.texel, shadow.widest);

    vec2 heading = random_heading(picture_pixel(gl_FragCoord.xy));
    float depth_sum = 0.0, casters = 0.0;
    // Under MSAA lavapipe shades what is hidden too, as helper invocations.
    uint tap = 0u, searches = gl_HelperInvocation || is_beside(p.map, vec2(0.5), shadow.covered + search) ? 1u : SOFT_SHADOW_TAPS / 2u;
    do {
        // The first tap is the centre, or thin casters would be missed.
        vec2 offset = next_disc_point(heading, tap, SOFT_SHADOW_TAPS / 2u) * (tap == 0u ? 0.0 : search);
        float depth = caster_depth(p.map.xy + offset, p.layer);
        float casts = float(depth < min(p.map.z + dot(slope, offset), 1.0));
        depth_sum += casts * depth;
        casters += casts;
    } while (++tap < searches);
    float radius = casters > 0.0 ? penumbra(shadow, shadow_distance(shadow, depth_sum / casters), receiver) : 0.0;
    radius = clamp(radius, shadow.texel, search);

    // With no caster near, one tap tells all.
    uint taps = casters == 0.0 || gl_HelperInvocation ? 1u : SOFT_SHADOW_TAPS;
    float lit = 0.0;
    tap = 0u;
    do {
        vec2 offset = next_disc_point(heading, tap, SOFT_SHADOW_TAPS) * radius;
        // Between four texels, a comparison takes in the whole dither of a partial shadow, and adds no grain.
        if (DITHERED_SHADOWS) offset = round((p.map.xy + offset) / shadow.texel) * shadow.texel - p.map.xy;
        lit += COMPARE(shadow_maps, p.map + vec3(offset, dot(slope, offset)), p.layer);
    } while (++tap < taps);
    return lit / float(taps);
}
#endif
