#version 460
// Gives each path what gets through of the light that it chose.
#include "trace/path.glsl"
#include "trace/walk.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;

void main() {
    uint path;
    if (!take_ray(LIST_SHADOW_RAYS, tallies.shadow_rays.count, path)) return;
    vec4 origin = load(path, FIELD_SHADOW_ORIGIN);
    uvec4 direction = load_bits(path, FIELD_SHADOW_DIRECTION);
    Walk w = walk(Ray(origin.xyz, uintBitsToFloat(direction.xyz), origin.w, true, TRAIT_SHADOWLESS, 0u, TRAIT_BACKED, Sampler(0u, 0u)));
    if (w.nearest.record != NOWHERE) return;
    vec4 light = load(path, FIELD_SHADOW_LIGHT);
    if (traces(TRACE_VEILS)) light *= vec4(w.passed, dot(abs(light.rgb), w.passed) / sum_of(abs(light.rgb)));
    store(path, direction.w, load(path, direction.w) + light);
}
