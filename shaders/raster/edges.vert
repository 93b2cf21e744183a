#version 460
// The edges of triangles, drawn a little toward the eye so that their own faces do not hide them.
#include "frame/frame.glsl"
#include "vertex/instance.glsl"

layout(location = 0) out vec4 v_color;

void main() {
    vec3 from_eye = to_world(vec4(position_object, 1.0)) - frame.eye;
    gl_Position = frame.clip_from_eye * vec4(from_eye + toward_eye(from_eye) * 2.0 * pixel_size_at(from_eye), 1.0);
    v_color = vec4(0.01, 0.01, 0.015, 0.8);
}
