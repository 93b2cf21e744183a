#ifndef FRAGMENT_POINT_GLSL
#define FRAGMENT_POINT_GLSL
// A fragment as a point of a mesh. The includer has declared the varyings.
#include "frame/draw.glsl"
#include "material/surface.glsl"
#include "vertex/fragment_maps.glsl"

MeshPoint fragment_point() {
    MeshPoint p;
    // Under MSAA a pixel's centre may lie past a corner, outside the room and in the sun.
    p.position = SEALS_CORNERS ? v_from_eye_inside.xyz / v_from_eye_inside.w : v_from_eye;
    p.to_eye = toward_eye(v_from_eye);
    p.position_dx = dFdx(v_from_eye) * CARRIED(frame, inverse_scale);
    p.position_dy = dFdy(v_from_eye) * CARRIED(frame, inverse_scale);
    p.facet = TOPOLOGY == TOPOLOGY_TRIANGLES ? facet_toward(p.to_eye, p.position_dx, p.position_dy) : p.to_eye;
    p.normal = SHADING == SHADING_FLAT ? p.facet : v_normal_world;
    p.tangent = v_tangent_world;
    p.unit_height = v_position_proxy.w;
    p.stretch = draw.stretch;
    p.is_inside = false;
    p.maps = fragment_map_point();
    return p;
}
#endif
