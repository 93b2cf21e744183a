#version 460
// The vertex stage of store_surface.frag.
#define VARYING out
#include "frame/frame.glsl"
#include "vertex/directions.glsl"
#ifdef TINTED
#define HAS_NO_CUTOUT
#include "vertex/place_vertex.glsl"
#else
void place_vertex(out vec3 from_eye, out vec3 normal) {
    from_eye = to_world(vec4(position_object, 1.0)) - frame.eye;
    normal = normal_to_world(normal_object);
    gl_Position = frame.clip_from_eye * vec4(from_eye, 1.0);
}
#endif
#include "material/material.glsl"

layout(location = 7) out vec3 v_scaled_from_eye;
layout(location = 8) centroid out vec3 v_normal_world;
layout(location = 9) flat out float v_tag;

void main() {
    vec3 from_eye, normal;
    place_vertex(from_eye, normal);
    v_scaled_from_eye = from_eye * frame.inverse_scale;
    v_normal_world = normal;
    v_tag = material.index + 1.0;
}
