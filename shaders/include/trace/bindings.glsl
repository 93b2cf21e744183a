#ifndef TRACE_BINDINGS_GLSL
#define TRACE_BINDINGS_GLSL
// Descriptor set 2: the scene as rays meet it, and the paths that are under way.
#extension GL_EXT_control_flow_attributes : require
#extension GL_EXT_samplerless_texture_functions : require
#if defined(FRAME_GLSL) || defined(MATERIAL_GLSL)
#error "a traced shader includes this file first"
#endif
#include "trace/shared.glsl"

layout(push_constant) uniform WaveBlock { WaveData wave; };

// Where a branch depends only on uniforms at known places, lavapipe (Mesa 22.3) may compile the shader anew for every
// dispatch, with their values in it. That makes some scenes ten times as slow, so each block is an array of one.
#define HIDDEN_ZERO wave.zero
#include "frame/frame.glsl"

layout(set = 2, binding = 0) uniform TraceBlock { TraceData only_trace[1]; };
#define trace only_trace[HIDDEN_ZERO]
layout(set = 2, binding = 1) uniform utextureBuffer tree;
layout(set = 2, binding = 2) uniform utextureBuffer tables;
layout(set = 2, binding = 3) uniform textureBuffer sketch_texels;
layout(set = 2, binding = 4, rgba32ui) uniform uimageBuffer paths;
layout(set = 2, binding = 5, std430) buffer QueueBlock { Tallies tallies; Queue groups[]; };
layout(set = 2, binding = 6, std430) buffer ListBlock { uint lists[]; };
layout(set = 2, binding = 7, std430) buffer BucketBlock { uvec2 buckets[]; };
// The texel buffers again, for a device that allows those too few texels.
layout(set = 2, binding = 8, std430) readonly buffer TreeBlock { uvec4 plain_tree[]; };
layout(set = 2, binding = 9, std430) readonly buffer TableBlock { uvec4 plain_tables[]; };
layout(set = 2, binding = 10, std430) readonly buffer SketchBlock { uint plain_sketch_texels[]; };
layout(set = 2, binding = 11, std430) buffer PathBlock { uvec4 plain_paths[]; };

// Farther than anything in the tree's space.
const float FAR = 1e18;

bool traces(uint bits) { return (TRACED & bits) != 0u; }

uvec4 tree_texel(uint place) { return traces(TRACE_PLAIN_BUFFERS) ? plain_tree[place] : texelFetch(tree, int(place)); }
vec4 sketch_texel(int place) { return traces(TRACE_PLAIN_BUFFERS) ? unpackUnorm4x8(plain_sketch_texels[place]) : texelFetch(sketch_texels, place); }
uvec4 path_texel(uint place) { return traces(TRACE_PLAIN_BUFFERS) ? plain_paths[place] : imageLoad(paths, int(place)); }

void store_path_texel(uint place, uvec4 bits) {
    if (traces(TRACE_PLAIN_BUFFERS)) plain_paths[place] = bits;
    else imageStore(paths, int(place), bits);
}

uvec4 table(uint place) { return traces(TRACE_PLAIN_BUFFERS) ? plain_tables[place] : texelFetch(tables, int(place)); }
vec4 table_floats(uint place) { return uintBitsToFloat(table(place)); }
mat3x4 table_rows(uint place) { return mat3x4(table_floats(place), table_floats(place + 1u), table_floats(place + 2u)); }

vec3 from_eye(vec3 in_tree) { return (in_tree - trace.eye) * trace.unit; }

float sum_of(vec3 v) { return v.x + v.y + v.z; }
#endif
