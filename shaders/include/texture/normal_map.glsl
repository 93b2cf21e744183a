#ifndef NORMAL_MAP_GLSL
#define NORMAL_MAP_GLSL
// Normal mapping with no stored tangents: the frame comes from screen derivatives.
#include "texture/texturing.glsl"

// Solves for dp/du and dp/dv. Only their directions matter, so the determinant gives just its sign.
// Where it is 0 there is no frame, and the normal stays.
vec3 mapped_normal(vec3 n, vec3 p_dx, vec3 p_dy, Coordinates at) {
    vec3 tilt = 2.0 * sample_at(normal_map, at).xyz - 1.0;
    float scale = 1.0 / max(length(vec4(at.dx, at.dy)), 1e-18);
    vec2 uv_dx = at.dx * scale, uv_dy = at.dy * scale;
    float handedness = sign(uv_dx.x * uv_dy.y - uv_dy.x * uv_dx.y);
    vec3 p_du = (uv_dy.y * p_dx - uv_dx.y * p_dy) * handedness;
    vec3 p_dv = (uv_dx.x * p_dy - uv_dy.x * p_dx) * handedness;
    tilt.xy *= material.maps[MAP_NORMAL].strength;
    return unit(tilt.x * unit(p_du - n * dot(n, p_du)) + tilt.y * unit(p_dv - n * dot(n, p_dv)) + max(tilt.z, 1e-3) * n);
}
#endif
