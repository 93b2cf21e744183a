#version 460
// The vertex stage of the passes that ask which way glass faces.
#define VARYING out
#include "vertex/place_vertex.glsl"

layout(location = 7) out vec4 v_normal_and_facing; // in the shadow pass, w is the cosine between the normal and the light

// The line along which a point keeps its place in the shadow map.
vec3 line_of_light() {
    mat4 rows = transpose(draw.light_clip_from_world);
    vec2 place = gl_Position.xy / gl_Position.w;
    return unit(cross(unit(rows[0].xyz - place.x * rows[3].xyz), unit(rows[1].xyz - place.y * rows[3].xyz)));
}

void main() {
    vec3 from_eye, normal;
    place_vertex(from_eye, normal);
    v_normal_and_facing = vec4(normal, SHADOW_PASS ? dot(normal, line_of_light()) : 0.0);
}
