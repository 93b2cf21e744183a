#version 460
// shade.comp, for any layers.
#define POSSIBLE_LAYERS ALL_LAYERS
#include "trace/shade.glsl"
