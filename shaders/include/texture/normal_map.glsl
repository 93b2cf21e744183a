#ifndef NORMAL_MAP_GLSL
#define NORMAL_MAP_GLSL
// Normal mapping, in the frame of a mesh's stored tangents or else of screen derivatives.
#include "material/surface.glsl"

// The directions of growing u and of growing v, across the normal n. Without stored tangents, it solves for dp/du and
// dp/dv. Only their directions matter, so the determinant gives just its sign. Where that is 0, so are they.
mat2x3 tangents(const MeshPoint p, vec3 n, Coordinates at) {
    if (STORED_TANGENTS) {
        vec3 tangent = across(n, p.tangent.xyz);
        return mat2x3(tangent, cross(n, tangent) * (p.tangent.w < 0.0 ? -1.0 : 1.0));
    }
    float scale = 1.0 / max(length(vec4(at.dx, at.dy)), 1e-18);
    vec2 uv_dx = at.dx * scale, uv_dy = at.dy * scale;
    float handedness = sign(uv_dx.x * uv_dy.y - uv_dy.x * uv_dx.y);
    vec3 p_du = (uv_dy.y * p.position_dx - uv_dx.y * p.position_dy) * handedness;
    vec3 p_dv = (uv_dx.x * p.position_dy - uv_dy.x * p.position_dx) * handedness;
    return mat2x3(across(n, p_du), across(n, p_dv));
}

vec3 mapped_normal(const MeshPoint p, Coordinates at, vec3 texel, float strength) {
    vec3 n = unit(p.normal), tilt = 2.0 * texel - 1.0;
    return unit(tangents(p, n, at) * (tilt.xy * strength) + max(tilt.z, 1e-3) * n);
}

// On the mesh's front.
#define MAPPED_NORMAL(slot, p) mapped_normal(p, map_coordinates(slot, p.maps), SAMPLE(slot, p.maps).xyz, material.maps[slot].strength)
#endif
