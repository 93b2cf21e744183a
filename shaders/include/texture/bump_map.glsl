#ifndef BUMP_MAP_GLSL
#define BUMP_MAP_GLSL
// Bump mapping: the normal that the surface p + h N would have.
#include "texture/texturing.glsl"

float height_difference(Coordinates at, vec2 step_uv) {
    return sample_at(MAP(MAP_BUMP), Coordinates(at.uv + step_uv, at.dx, at.dy)).r - sample_at(MAP(MAP_BUMP), Coordinates(at.uv - step_uv, at.dx, at.dy)).r;
}

// `height` is that of white, in the unit of p_dx and p_dy.
vec3 bumped_normal(vec3 n, vec3 p_dx, vec3 p_dy, Coordinates at, float height) {
    // Central differences, over a texel or over a pixel if that is wider.
    vec2 reach = max(1.0 / map_size(MAP(MAP_BUMP)), 0.5 * max(abs(at.dx), abs(at.dy)));
    vec2 slope = height * vec2(height_difference(at, vec2(reach.x, 0.0)), height_difference(at, vec2(0.0, reach.y))) / (2.0 * reach);
    // The surface gradient of h (Mikkelsen 2010).
    vec3 across_x = cross(p_dy, n), across_y = cross(n, p_dx);
    float area = dot(p_dx, across_x);
    if (abs(area) < 1e-30) return n;
    return unit(n - (dot(slope, at.dx) * across_x + dot(slope, at.dy) * across_y) / area);
}
#endif
