#ifndef TRACE_GUIDES_GLSL
#define TRACE_GUIDES_GLSL
// What a path tells the denoiser: of its first surface, and of the first that it sees in mirrors and through glass.
#include "trace/path.glsl"

struct Guide {
    vec3 albedo;
    float weight;
    vec3 normal;
    float along;
};

void store_guide(inout Path path, vec3 albedo, vec3 normal, float along, bool is_followed) {
    if (!traces(TRACE_DENOISED) || is(path, PATH_GUIDED)) return;
    bool is_first = !is(path, PATH_STARTED);
    if (is_first || !is_followed) {
        vec4 color = min(vec4(albedo, is_first ? 1.0 : sum_of(path.throughput)), 6e4);
        uvec4 bits = uvec4(packHalf2x16(color.rg), packHalf2x16(color.ba), packSnorm4x8(vec4(normal, 0.0)), floatBitsToUint(along));
        store_bits(path.number, is_first ? FIELD_FIRST_GUIDE : FIELD_LATER_GUIDE, bits);
    }
    if (!is_followed || !traces(TRACE_GLOSS)) path.flags |= PATH_GUIDED;
}

Guide load_guide(uint path, uint field) {
    uvec4 bits = load_bits(path, field);
    vec4 color = vec4(unpackHalf2x16(bits.x), unpackHalf2x16(bits.y));
    return Guide(color.rgb, color.a, unpackSnorm4x8(bits.z).xyz, uintBitsToFloat(bits.w));
}
#endif
