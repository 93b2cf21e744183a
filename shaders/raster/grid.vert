#version 460
// A grid on the ground, then the x, y and z axes in red, green and blue.
#include "frame/frame.glsl"

layout(location = 0) out vec4 v_color;

void main() {
    const uint LINES = GRID_CELLS + 1u;
    const float HALF = 0.5 * float(GRID_CELLS);
    uint line = uint(gl_VertexIndex) / 2u;
    float end = float(gl_VertexIndex % 2);
    vec2 place = vec2(float(line % LINES) - HALF, (2.0 * end - 1.0) * HALF);
    vec3 offset = line < LINES ? vec3(place.x, 0.0, place.y) : vec3(place.y, 0.0, place.x);
    v_color = vec4(0.6, 0.6, 0.6, 0.35);
    if (line >= 2u * LINES) {
        vec3 axis = vec3(equal(uvec3(line - 2u * LINES), uvec3(0u, 1u, 2u)));
        offset = axis * end * HALF;
        v_color = vec4(0.03 + 0.8 * axis, 1.0);
    }
    vec3 from_eye = frame.grid_center + offset * frame.grid_step - frame.eye;
    gl_Position = frame.clip_from_eye * vec4(from_eye + toward_eye(from_eye) * 2.0 * pixel_size_at(from_eye), 1.0);
}
