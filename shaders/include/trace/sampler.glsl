#ifndef TRACE_SAMPLER_GLSL
#define TRACE_SAMPLER_GLSL
// Sobol's first two dimensions, Owen-scrambled and shuffled anew for each use (Burley 2020). Pixels take their samples
// from one sequence in Z order (Ahmed and Wonka 2020), so neighbours' errors cancel, for the eye and for the denoiser.
#include "trace/bindings.glsl"

// What each pair of numbers is for, at one step of a path.
const uint FOR_START = 0u; // the place in the pixel, or on a photon's target
const uint FOR_DIRECTION = 1u;
const uint FOR_LIGHT = 2u;
const uint FOR_CHOICES = 3u;
const uint FOR_FATE = 4u;
const uint FOR_WALK = 5u;
const uint FOR_SPECTRUM = 6u;
const uint PURPOSES = 7u;

struct Sampler {
    uint index;
    uint seed;
};

uint hash(uint x) {
    x = (x ^ (x >> 16u)) * 0x7feb352du;
    x = (x ^ (x >> 15u)) * 0x846ca68bu;
    return x ^ (x >> 16u);
}

// Each bit is flipped, or not, by a hash of the bits below it (Laine and Karras 2011, with Vegdahl's constants).
uint scrambled(uint x, uint seed) {
    x ^= x * 0x3d20adeau;
    x = (x + seed) * ((seed >> 16u) | 1u);
    x ^= x * 0x05526c56u;
    return x ^ (x * 0x53a22864u);
}

// The second dimension's matrix is Pascal's triangle, modulo 2.
uint times_pascal(uint x) {
    x ^= (x >> 1u) & 0x55555555u;
    x ^= (x >> 2u) & 0x33333333u;
    x ^= (x >> 4u) & 0x0f0f0f0fu;
    x ^= (x >> 8u) & 0x00ff00ffu;
    return x ^ (x >> 16u);
}

vec2 below_one(uvec2 bits) { return vec2(ivec2(bits >> 8u)) / 16777216.0; }

uvec2 sobol_bits(Sampler sequence, uint salt) {
    uint seed = hash(sequence.seed + salt * 0x9e3779b9u);
    uint index = bitfieldReverse(scrambled(bitfieldReverse(sequence.index), seed));
    return bitfieldReverse(uvec2(scrambled(index, hash(seed + 1u)), scrambled(times_pascal(index), hash(seed + 2u))));
}

uvec2 random_bits(Sampler sequence, uint purpose) { return sobol_bits(sequence, wave.step * PURPOSES + purpose); }
vec2 random_pair(Sampler sequence, uint purpose) { return below_one(random_bits(sequence, purpose)); }

// Six bits, with a gap after each.
uint spread_bits(uint x) {
    x = (x | x << 4u) & 0x30fu;
    x = (x | x << 2u) & 0x333u;
    return (x | x << 1u) & 0x555u;
}

Sampler pixel_sampler(uvec2 pixel) {
    uint in_tile = spread_bits(pixel.x & 63u) | spread_bits(pixel.y & 63u) << 1u;
    return Sampler(in_tile << trace.sample_bits | trace.sample_index, (pixel.x >> 6u | pixel.y >> 6u << 8u) * 0x85ebca6bu);
}

// Floats are exact enough for one wave, and a CPU divides whole numbers one lane at a time.
uvec2 pixel_of(uint path) {
    uint row = uint((float(path) + 0.5) * frame.inverse_size.x);
    return uvec2(path - row * trace.width, wave.first_row + row);
}

bool is_photon() { return wave.first_path >= trace.capacity; }

Sampler path_sampler(uint path) {
    if (traces(TRACE_CAUSTICS) && is_photon()) return Sampler(path - trace.capacity, hash(~trace.sample_index));
    return pixel_sampler(TILED ? pixel_of(path) + uvec2(frame.tile_corner) : pixel_of(path));
}

vec2 disc_point(vec2 random) { return direction_at(0.0, random.x).xy * sqrt(random.y); }

// Veach's power heuristic: the weight of a sample that has the first density, beside one that has the second.
float weight_against(float own, float other) { return 1.0 / (1.0 + square(min(other / max(own, 1e-18), 1e18))); }
#endif
