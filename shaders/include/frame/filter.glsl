#ifndef FILTER_GLSL
#define FILTER_GLSL
// What the passes that turn one image into another share. Each declares its images from binding 1 on.
// Fetching with no sampler also suits formats that a device cannot filter.
#extension GL_EXT_samplerless_texture_functions : require
#include "frame/common.glsl"

layout(set = 0, binding = 0) uniform sampler smooth_sampler;
layout(push_constant) uniform FilterBlock { FilterData settings; };
layout(location = 0) out vec4 out_color;
#endif
