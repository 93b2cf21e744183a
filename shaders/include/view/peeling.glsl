#ifndef PEELING_GLSL
#define PEELING_GLSL
// Depth peeling needs a second depth test, which a shader has to make. Depth grows toward the eye.
#include "frame/frame.glsl"

float limiting_depth() { return texelFetch(sampler2D(behind_depth, depth_sampler), ivec2(gl_FragCoord.xy), 0).r; }
#endif
