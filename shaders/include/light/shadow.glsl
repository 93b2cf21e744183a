#ifndef SHADOW_GLSL
#define SHADOW_GLSL
// Shadow-map lookups. The depth pass adds constant and slope-scaled bias; here the point also steps
// off its surface along the normal.
#include "frame/cube.glsl"
#include "frame/frame.glsl"

// Where a point falls in a shadow map.
struct ShadowPoint {
    vec3 map; // coordinates and depth
    float w; // the distance along the map's axis under perspective, else 1
    float layer;
};

uint shadow_face(ShadowData shadow, vec3 position) { return CUBE_SHADOWS && shadow.kind == SHADOW_CUBE ? cube_face(position - shadow.origin) : 0u; }

ShadowPoint shadow_point(ShadowData shadow, vec3 position, uint face) {
    if (CUBE_SHADOWS && shadow.kind == SHADOW_CUBE) position = (position - shadow.origin) * cube_face_axes(face);
    vec4 map = shadow.map_from_eye * vec4(position, 1.0);
    if (!LOCAL_LIGHTS) return ShadowPoint(map.xyz, 1.0, shadow.layer);
    // Behind the light nothing casts: give a depth in front of everything.
    return ShadowPoint(map.w > 0.0 ? map.xyz / map.w : vec3(0.0), map.w, shadow.layer + float(face));
}

// How much the map's texels have grown on their way to a point.
float shadow_spread(ShadowData shadow, vec3 position) {
    return LOCAL_LIGHTS && shadow.kind != SHADOW_PARALLEL ? distance(position, shadow.origin) : 1.0;
}

// Under perspective, the point's distance along the view.
#ifndef VIEW_DEPTH_OF_POINT
#define VIEW_DEPTH_OF_POINT (1.0 / gl_FragCoord.w)
#endif

vec3 off_surface(ShadowData shadow, vec3 position, vec3 normal) {
    return position + normal * (shadow.normal_offset * shadow_spread(shadow, position) + CARRIED(frame, detail_slack) * VIEW_DEPTH_OF_POINT);
}

// The distance along the map's axis that a stored depth stands for.
float shadow_distance(ShadowData shadow, float depth) {
    if (!LOCAL_LIGHTS || shadow.kind == SHADOW_PARALLEL) return mix(shadow.near, shadow.far, depth);
    return shadow.near * shadow.far / max(shadow.far - depth * (shadow.far - shadow.near), 1e-6 * shadow.near);
}

float caster_depth(vec2 at, float layer) { return textureLod(sampler2DArray(shadow_maps, depth_sampler), vec3(at, layer), 0.0).r; }

// The maps hold only the casters, so a receiver may lie beyond the far plane: hence the min.
// The gradients are stated, as they must be in a loop that pixels leave at different times.
#define COMPARE(maps, at, layer) \
    textureGrad(sampler2DArrayShadow(maps, compare_sampler), vec4((at).xy, layer, min((at).z, 1.0)), vec2(0.0), vec2(0.0))

bool is_beside(vec3 map, vec2 center, vec2 reach) { return any(greaterThan(abs(map.xy - center), reach)); }

// Four bilinear comparisons, which make a tent filter three texels wide. Where the first two agree, there is
// no edge. The shadow filters save work by ending loops, since lavapipe runs both sides of every branch.
float hard_shadow(ShadowData shadow, vec3 position, vec3 normal) {
    position = off_surface(shadow, position, normal);
    ShadowPoint p = shadow_point(shadow, position, shadow_face(shadow, position));
    // Opposite corners come first.
    vec2 to_corner = vec2(0.5 * shadow.texel);
    bool is_off_the_map = is_beside(p.map, vec2(0.5), vec2(0.5 + shadow.texel));
    float lit = 0.0, taps = 0.0;
    for (;;) {
        lit += COMPARE(shadow_maps, p.map + vec3(to_corner, 0.0), p.layer);
        taps += 1.0;
        // A dithered map has no even areas to stop early in.
        bool first_two_agree = !DITHERED_SHADOWS && taps == 2.0 && abs(lit - 1.0) >= 0.999;
        if (is_off_the_map || first_two_agree || taps >= 4.0) break;
        to_corner *= vec2(-1.0, taps == 2.0 ? 1.0 : -1.0);
    }
    return lit / taps;
}
#endif
