#ifndef FRAGMENT_MAPS_GLSL
#define FRAGMENT_MAPS_GLSL
// Where a fragment lies in its maps. The includer has declared the varyings.
#include "texture/projection.glsl"
#include "texture/texturing.glsl"

Coordinates first_coordinates() {
    if (PROJECTION == PROJECTION_NONE) return Coordinates(CENTROID_UV ? v_uv_inside.xy / v_uv_inside.z : v_uv, dFdx(v_uv), dFdy(v_uv));
    vec3 p = v_position_proxy.xyz, n = v_normal_proxy;
    uint face = projection_face(p, n);
    vec2 uv = project(p, n, face);
    return Coordinates(uv, projected_step(p + dFdx(p), n + dFdx(n), face, uv), projected_step(p + dFdy(p), n + dFdy(n), face, uv));
}

MapPoint fragment_map_point() {
    Coordinates second = Coordinates(v_second_uv, dFdx(v_second_uv), dFdy(v_second_uv));
    return MapPoint(first_coordinates(), second, VERTEX_COLORS ? v_color : vec4(1.0));
}
#endif
