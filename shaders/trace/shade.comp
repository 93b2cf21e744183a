#version 460
// Shades the hits on one material that has no layers.
#include "trace/shade.glsl"
