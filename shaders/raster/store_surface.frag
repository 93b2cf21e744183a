#version 460
// The forward pass for small triangles, which leaves their light to late_light.glsl. With TINTED it also stores what the
// diffuse map and the vertex colours give.
#define VARYING in
#include "material/surface.glsl"
#include "view/stored_surface.glsl"
#ifdef TINTED
#define HAS_NO_CUTOUT
#include "vertex/texture_varyings.glsl"
#include "vertex/fragment_maps.glsl"
layout(location = 1) out vec4 out_tint;
#endif

layout(location = 7) in vec3 v_scaled_from_eye;
layout(location = 8) centroid in vec3 v_normal_world;
layout(location = 9) flat in float v_tag;
layout(location = 0) out vec4 out_normal;

void main() {
    vec3 facet = facet_toward(PERSPECTIVE ? -v_scaled_from_eye : -frame.forward, dFdx(v_scaled_from_eye), dFdy(v_scaled_from_eye));
    out_normal = stored_normal(SHADING == SHADING_FLAT ? facet : seen_side(v_normal_world, facet) * v_normal_world, v_tag);
#ifdef TINTED
    out_tint = stored_tint(surface_tint(fragment_map_point()).rgb);
#endif
}
