#ifndef FRAGMENT_MAPS_GLSL
#define FRAGMENT_MAPS_GLSL
// Where a fragment lies in its maps. The includer has declared the varyings.
#include "texture/projection.glsl"
#include "texture/texturing.glsl"

Coordinates first_coordinates() {
    if (PROJECTION == PROJECTION_NONE) return Coordinates(CENTROID_UV ? v_uv_inside.xy / v_uv_inside.z : v_uv, dFdx(v_uv), dFdy(v_uv));
    vec3 p = v_position_proxy.xyz, n = v_normal_proxy;
    mat3x2 projected = projected_steps(mat3(p, dFdx(p), dFdy(p)), mat3(n, dFdx(n), dFdy(n)));
    return Coordinates(projected[0], projected[1], projected[2]);
}

MapPoint fragment_map_point() {
    Coordinates second = Coordinates(v_second_uv, dFdx(v_second_uv), dFdy(v_second_uv));
    return MapPoint(first_coordinates(), second, VERTEX_COLORS ? v_color : vec4(1.0));
}
#endif
