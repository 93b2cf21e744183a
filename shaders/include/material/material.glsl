#ifndef MATERIAL_GLSL
#define MATERIAL_GLSL
// Descriptor set 1: one material.
#include "frame/common.glsl"

layout(set = 1, binding = 0) uniform MaterialBlock { MaterialData material; };
layout(set = 1, binding = 1) uniform sampler2D diffuse_map;
layout(set = 1, binding = 2) uniform sampler2D specular_map;
layout(set = 1, binding = 3) uniform sampler2D emission_map;
layout(set = 1, binding = 4) uniform sampler2D opacity_map;
layout(set = 1, binding = 5) uniform sampler2D normal_map;
layout(set = 1, binding = 6) uniform sampler2D bump_map;
layout(set = 1, binding = 7) uniform sampler2D roughness_map;
layout(set = 1, binding = 8) uniform sampler2D metallic_map;
layout(set = 1, binding = 9) uniform sampler2D occlusion_map;
layout(set = 1, binding = 10) uniform sampler2D ramp_map;
layout(set = 1, binding = 11) uniform sampler2D shininess_map;

// A macro, so that the driver drops the branch before it inlines anything.
#define HAS_MAP(slot) ((MAPS & (1u << slot)) != 0u)
#endif
