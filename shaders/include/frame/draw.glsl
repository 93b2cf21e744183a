#ifndef DRAW_GLSL
#define DRAW_GLSL
// The push constants of one draw.
#include "frame/shared.glsl"

layout(push_constant) uniform DrawBlock { DrawData draw; };
#endif
