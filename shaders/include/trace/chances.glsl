#ifndef TRACE_CHANCES_GLSL
#define TRACE_CHANCES_GLSL
// Choosing from a table of chances. `chances.rs` lays it out as a tree with four branches a node, each node being one
// texel of running sums, so that numbers that lie close choose entries that lie close.
#include "trace/bindings.glsl"

// `rest` says where the number fell within the entry's share, from 0 to 1.
uint choose_entry(uint place, uint number, out float rest) {
    uint entry = 0u, low = 0u, high = 0xffffffffu, levels = table(place).x, level = 0u;
    number = min(number, high - 1u);
    do {
        // Three sums, and the place of the next level.
        uvec4 node = table(place + 1u + entry);
        uvec3 is_past = uvec3(greaterThanEqual(uvec3(number), node.xyz));
        uvec3 below = node.xyz * is_past, above = node.xyz | -is_past;
        low = max(max(low, below.x), max(below.y, below.z));
        high = min(min(high, above.x), min(above.y, above.z));
        entry = 4u * entry + is_past.x + is_past.y + is_past.z;
        place += node.w;
        level++;
    } while (level < levels);
    rest = min(float(number - low) / float(high - low), 0.9999999);
    return entry;
}

// Takes a candidate in place of the earlier ones, as often as its share of all the weights. One number serves them all.
bool prefers(inout float random, inout float total, float weight) {
    total += weight;
    float chance = weight > 0.0 ? weight / total : 0.0;
    bool is_taken = random < chance;
    random = min((is_taken ? random : random - chance) / (is_taken ? chance : 1.0 - chance), 0.9999999);
    return is_taken;
}
#endif
