#version 460
// One triangle that covers the viewport, with all that late_light.glsl would read from uniforms.
#define CARRIES_UNIFORMS
#include "frame/frame.glsl"
#include "material/material.glsl"

layout(location = 0) flat out mat4 v_eye_from_pixel;
layout(location = 4) flat out vec2 v_tag_and_gap; // in stored depth; under perspective, as a share of it

// Samples that lie further apart along the view than this many pixels are of different surfaces.
const float GAP_PIXELS = 4.0;

void main() {
    carry_uniforms();
    v_eye_from_pixel = frame.eye_from_pixel;
    float depth_per_length = abs((frame.clip_from_eye * vec4(frame.forward, 0.0)).z);
    v_tag_and_gap = vec2(material.index + 1.0, GAP_PIXELS * frame.pixel_size * (PERSPECTIVE ? 1.0 : depth_per_length));
    gl_Position = vec4(gl_VertexIndex == 1 ? 3.0 : -1.0, gl_VertexIndex == 2 ? 3.0 : -1.0, 0.0, 1.0);
}
