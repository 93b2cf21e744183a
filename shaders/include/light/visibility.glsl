#ifndef VISIBILITY_GLSL
#define VISIBILITY_GLSL
// How much of a light, or of one direction of the sky, reaches a point.
#include "light/cascades.glsl"
#include "light/corners.glsl"
#include "light/soft_shadow.glsl"

float visibility_in(ShadowData map, vec3 position, vec3 normal, vec3 facet_normal) {
    float visibility = SOFT_SHADOW_TAPS > 0u ? soft_shadow(map, position, normal, facet_normal) : hard_shadow(map, position, normal);
    return sealed(false, map, position, normal, visibility);
}

float light_visibility(uint index, vec3 position, vec3 normal, vec3 facet_normal) {
    ShadowData whole = SHADOW(index);
    // A soft shadow is dear, and has a grain in which a dither does not show.
    bool blends = CASCADES && SOFT_SHADOW_TAPS == 0u;
    if (!blends) whole = one_cascade(whole, position, pixel_noise(picture_pixel(gl_FragCoord.xy).yx));
    float level = cascade_level(whole, position), share = 1.0, left = 1.0, sum = 0.0;
    do {
        ShadowData map = whole;
        if (blends) map = cascade_at(whole, position, level, share);
        sum += left * share * visibility_in(map, position, normal, facet_normal);
        left *= 1.0 - share;
        level = next_level(level);
    } while (blends && left > 0.0);
    return sum;
}

// One comparison is enough for the sky: hundreds of directions are averaged.
float sky_visibility(uint index, vec3 position, vec3 normal) {
    ShadowData map = one_cascade(frame.sky_directions[index].shadow, position, fract(frame.sample_point.y + pixel_noise(picture_pixel(gl_FragCoord.xy))));
    float visibility = COMPARE(sky_shadow_maps, map.map_from_eye * vec4(position + normal * map.normal_offset, 1.0), map.layer);
    return SEALS_CORNERS ? mix(sealed(true, map, position, normal, visibility), 1.0, frame.sky_through_walls) : visibility;
}
#endif
