#ifndef MATERIAL_GLSL
#define MATERIAL_GLSL
// Descriptor set 1: one material. Its images share a few samplers, since a device may allow only 16.
#include "frame/common.glsl"

#ifdef HIDDEN_ZERO // see trace/bindings.glsl
layout(set = 1, binding = 0) uniform MaterialBlock { MaterialData only_material[1]; };
#define material only_material[HIDDEN_ZERO]
#else
layout(set = 1, binding = 0) uniform MaterialBlock { MaterialData material; };
#endif
layout(set = 1, binding = 1) uniform texture2D map_images[MAP_COUNT];
layout(set = 1, binding = 2) uniform sampler map_samplers[MAP_SAMPLERS];

// Macros, so that each index is a constant, and the driver drops a branch before it inlines anything.
#define HAS_MAP(slot) ((MAPS & (1u << slot)) != 0u)
#define SAMPLERS_AROUND(slot) (slot < 8u ? SAMPLERS_FROM_0 : slot < 16u ? SAMPLERS_FROM_8 : SAMPLERS_FROM_16)
#define MAP(slot) map_images[slot], map_samplers[(SAMPLERS_AROUND(slot) >> (slot % 8u * 4u)) & 15u]
#endif
