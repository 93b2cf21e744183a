#version 460
// Gives each path what gets through of the light that it chose.
#include "trace/relay.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;

Ray ray_of(uint path) {
    vec4 origin = load(path, FIELD_SHADOW_ORIGIN);
    return Ray(origin.xyz, load(path, FIELD_SHADOW_DIRECTION).xyz, origin.w, true, TRAIT_SHADOWLESS, 0u, TRAIT_BACKED, Sampler(0u, 0u));
}

void finish(uint path, const Walk w) {
    if (w.nearest.record != NOWHERE) return;
    vec4 light = load(path, FIELD_SHADOW_LIGHT);
    if (traces(TRACE_VEILS)) light *= vec4(w.passed, dot(abs(light.rgb), w.passed) / sum_of(abs(light.rgb)));
    uint field = BACKGROUND == BACKGROUND_TRANSPARENT ? load_bits(path, FIELD_SHADOW_DIRECTION).w : FIELD_LIGHT;
    store(path, field, load(path, field) + light);
}

void main() { relay(LIST_SHADOW_RAYS, tallies.shadow_rays.count); }
