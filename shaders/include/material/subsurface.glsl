#ifndef SUBSURFACE_GLSL
#define SUBSURFACE_GLSL
// Subsurface scattering: light wraps past the edge of the shade, and passes through thin parts.
#include "frame/draw.glsl"
#include "material/material.glsl"
#include "light/cascades.glsl"
#include "light/shadow.glsl"
#include "material/surface.glsl"

const uint SUBSURFACE_TAPS = 8u;

// exp(-thickness / radius), with the thickness from the shadow map, averaged over the patch around the
// point from which light can reach it.
vec3 transmittance(ShadowData shadow, const Surface s) {
    mat3 along = frame_around(s.smooth_normal);
    vec3 radius = max(material.subsurface_radius, 1e-12);
    float reach = min(0.5 * max(radius.r, max(radius.g, radius.b)), 0.05 * draw.object_radius);
    vec2 heading = random_heading(picture_pixel(gl_FragCoord.xy) + 97.0 * frame.sample_point);
    vec3 sum = vec3(0.0);
    for (uint i = 0u; i < SUBSURFACE_TAPS; i++) {
        vec3 position = s.position + along * vec3(next_disc_point(heading, i, SUBSURFACE_TAPS) * reach, 0.0);
        ShadowPoint p = shadow_point(shadow, position, shadow_face(shadow, position));
        float entry = caster_depth(p.map.xy, p.layer);
        float thickness = entry < 1.0 ? shadow_distance(shadow, p.map.z) - shadow_distance(shadow, entry) : 0.0;
        sum += exp(-max(thickness, 0.0) / radius);
    }
    return sum / float(SUBSURFACE_TAPS);
}

// Stands in for N.L * visibility. The wrapped cosine is scaled to hold the same light as the plain one.
vec3 scattered_light(uint index, bool has_shadow, const Surface s, vec3 l) {
    vec3 wrap = material.subsurface_radius / (material.subsurface_radius + 0.5 * draw.object_radius);
    float facing = dot(s.normal, l);
    vec3 wrapped = max(facing + wrap, 0.0) / ((1.0 + wrap) * (1.0 + wrap));
    if (!has_shadow) return wrapped;
    // Light that enters at a slant still diffuses to the far side, so the factor never reaches 0.
    return transmittance(one_cascade(frame.shadows[index], s.position, 0.5), s) * max(wrapped, mix(0.3, 1.0, max(-facing, 0.0)));
}
#endif
