#version 460
// Edges and grid lines.
#include "frame/frame.glsl"
#include "view/tone_map.glsl"

layout(location = 0) in vec4 v_color;
layout(location = 0) out vec4 out_color;

void main() { out_color = vec4(encode(v_color.rgb / frame.exposure, frame.exposure, frame.gamma), 1.0) * v_color.a; }
