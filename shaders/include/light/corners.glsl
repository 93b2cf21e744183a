#ifndef CORNERS_GLSL
#define CORNERS_GLSL
// Keeps light out of a room's corners. The bias that stops acne also lets light through where two thin walls meet, in a
// seam some texels wide. So indoors a point is lit only if the points around it are, of which one is clear of the seam.
#include "light/shadow.glsl"

float sealed(const bool is_sky, ShadowData shadow, vec3 position, vec3 normal, float visibility) {
    if (!SEALS_CORNERS) return visibility;
    position = off_surface(shadow, position, normal);
    uint face = shadow_face(shadow, position), tap = 0u;
    // Diagonally, so that one tap leaves the corner of three walls.
    vec3 aside = frame_around(normal) * vec3(vec2(SEAM_WIDTH * shadow.normal_offset * shadow_spread(shadow, position)), 0.0);
    float least = shadow.sealing > 0.0 ? visibility : 0.0;
    do {
        ShadowPoint p = shadow_point(shadow, position + aside, face);
        if (DITHERED_SHADOWS) p.map.xy = round(p.map.xy / shadow.texel) * shadow.texel;
        float lit = is_sky ? COMPARE(sky_shadow_maps, p.map, p.layer) : COMPARE(shadow_maps, p.map, p.layer);
        // What casts from further off has a penumbra that is wider than the seam, and keeps it.
        if (SOFT_SHADOW_TAPS > 0u && !is_sky) lit += 1.0 - COMPARE(shadow_maps, max(p.map - vec3(0.0, 0.0, shadow.sealing_depth), 0.0), p.layer);
        least = min(least, lit);
        aside = cross(normal, aside);
    } while (++tap < 4u && least > 0.0);
    return mix(visibility, least, shadow.sealing);
}
#endif
