#ifndef INSPECT_GLSL
#define INSPECT_GLSL
// The views that show one ingredient of the picture.
#include "light/visibility.glsl"
#include "material/surface.glsl"
#include "texture/texturing.glsl"

// Level 0 is blue; then cyan, green, yellow, red and magenta, and white from 6 on.
vec3 level_color(float level) {
    vec3 rising = clamp(vec3(level - 2.0, level, level - 4.0), 0.0, 1.0);
    vec3 falling = clamp(vec3(0.0, min(level - 3.0, 6.0 - level), 2.0 - level), 0.0, 1.0);
    return vec3(rising.r, rising.g - falling.g, rising.b + falling.b);
}

// The share of the lights with shadows that the point sees.
float seen_lights(const Surface s) {
    float seen = 0.0;
    for (uint i = 0u; i < SHADOWED_LIGHTS; i++) seen += light_visibility(i, s.position, s.smooth_normal, s.facet_normal);
    return SHADOWED_LIGHTS == 0u ? 1.0 : seen / float(SHADOWED_LIGHTS);
}

vec3 inspect(const Surface s, MapPoint at) {
    if (VIEW == VIEW_ALBEDO) return s.diffuse;
    if (VIEW == VIEW_NORMALS) return 0.5 * s.normal + 0.5;
    if (VIEW == VIEW_UV) return vec3(fract(at.first.uv), 0.0);
    if (VIEW == VIEW_MIP_LEVEL) return level_color(mip_level(at));
    if (VIEW == VIEW_SHADOW) return vec3(seen_lights(s));
    if (VIEW == VIEW_WIREFRAME) return vec3(0.5 + 0.4 * saturate(dot(s.smooth_normal, s.to_eye)));
    float depth = dot(s.position, frame.forward);
    return vec3(saturate((frame.depth_range.y - depth) / (frame.depth_range.y - frame.depth_range.x)));
}
#endif
