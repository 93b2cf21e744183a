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
    p.position_dx = dFdx(v_from_eye) * frame.inverse_scale;
    p.position_dy = dFdy(v_from_eye) * frame.inverse_scale;
    // Its sign is not to be trusted: seen nearly edge-on, the next pixel meets a triangle's plane behind the eye.
    vec3 across_face = cross(p.position_dy, p.position_dx);
    p.facet = TOPOLOGY != TOPOLOGY_TRIANGLES ? p.to_eye : dot(across_face, p.to_eye) < 0.0 ? -across_face : across_face;
    p.normal = SHADING == SHADING_FLAT ? p.facet : v_normal_world;
    p.tangent = v_tangent_world;
    p.unit_height = v_position_proxy.w;
    p.stretch = draw.stretch;
    p.is_inside = false;
    p.maps = fragment_map_point();
    return p;
}
#endif
