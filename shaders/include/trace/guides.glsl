#ifndef TRACE_GUIDES_GLSL
#define TRACE_GUIDES_GLSL
// What a path tells the denoiser: of its first surface, and of the first that it sees in mirrors and through glass.
#include "trace/path.glsl"

struct Guide {
    vec3 albedo;
    float weight;
    vec3 normal;
    float along;
    float gloss; // the albedo of the first surface's glossy and clear lobes
};

void store_guide(uint path, uint field, Guide it) {
    const float BRIGHTEST = 8.0;
    vec4 color = min(vec4(it.albedo, it.weight), BRIGHTEST);
    uvec2 shape = uvec2(packSnorm4x8(vec4(it.normal, sqrt(it.gloss))), floatBitsToUint(it.along));
    store_bits(path, field, uvec4(packHalf2x16(color.rg), packHalf2x16(color.ba), shape));
}

void store_first_guide(const Path path, vec3 albedo, vec3 normal, float along, float gloss) {
    if (traces(TRACE_DENOISED)) store_guide(path.number, FIELD_FIRST_GUIDE, Guide(albedo, 1.0, normal, along, gloss));
}

// The albedo of what glows is its radiance over trace.white.
void store_later_guide(inout Path path, Hit hit, vec3 albedo, vec3 normal) {
    if (!traces(TRACE_GLOSS) || is(path, PATH_GUIDED)) return;
    vec3 tint = path.throughput / max(greatest(path.throughput), 1e-18);
    store_guide(path.number, FIELD_LATER_GUIDE, Guide(albedo * tint, sum_of(path.throughput) * square(hit.luck) * hit.luck, normal, 0.0, 0.0));
    path.flags |= PATH_GUIDED;
}

// To the denoiser a blended surface is like a pane of glass: all that it shows is glossy light, and none is free of noise.
void notice_blend(inout Path path, Hit hit) {
    if (!traces(TRACE_VEILS) || !traces(TRACE_GLOSS) || is(path, PATH_STARTED) || hit.luck == 1.0) return;
    store_first_guide(path, vec3(0.0), -path.direction, 0.0, 1.0);
    path.flags |= PATH_STARTED;
    path.glossy_share = 1.0;
}

Guide load_guide(uint path, uint field) {
    uvec4 bits = load_bits(path, field);
    vec4 color = vec4(unpackHalf2x16(bits.x), unpackHalf2x16(bits.y));
    vec4 normal = unpackSnorm4x8(bits.z);
    return Guide(color.rgb, color.a, normal.xyz, uintBitsToFloat(bits.w), square(normal.w));
}
#endif
