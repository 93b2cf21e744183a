#version 460
// The skybox, or the backdrop, wherever nothing else was drawn.
#include "light/sky.glsl"
#include "view/tone_map.glsl"

layout(location = 0) out vec4 out_color;

void main() { out_color = vec4(encode(background().rgb, frame.exposure, frame.gamma), 1.0); }
