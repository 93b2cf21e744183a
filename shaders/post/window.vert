#version 460
// One triangle that covers the viewport, with coordinates that run from 0 to 1 across it.
layout(location = 0) out vec2 v_uv;

void main() {
    v_uv = vec2(gl_VertexIndex == 1 ? 2.0 : 0.0, gl_VertexIndex == 2 ? 2.0 : 0.0);
    gl_Position = vec4(2.0 * v_uv - 1.0, 0.0, 1.0);
}
