#version 460
// The shadow pass for solid casters: positions only, and no fragment shader.
#include "frame/draw.glsl"
#include "frame/frame.glsl"
#include "vertex/instance.glsl"

void main() { gl_Position = draw.light_clip_from_world * vec4(to_world(vec4(position_object, 1.0)), 1.0); }
