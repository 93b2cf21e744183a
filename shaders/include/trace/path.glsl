#ifndef TRACE_PATH_GLSL
#define TRACE_PATH_GLSL
// A path between two passes: PATH_TEXELS texels of `paths`. A CPU driver stores them one lane at a time, so each pass
// writes as few as it can.
#include "trace/queues.glsl"
#include "trace/sampler.glsl"

const uint FIELD_ORIGIN = 0u; // and the flags
const uint FIELD_DIRECTION = 1u; // and its density
const uint FIELD_THROUGHPUT = 2u; // and the glossy share
const uint FIELD_HIT = 3u;
const uint FIELD_SHADOW_ORIGIN = 4u; // and the reach
const uint FIELD_SHADOW_DIRECTION = 5u; // and the field that gets the light
const uint FIELD_SHADOW_LIGHT = 6u;
const uint FIELD_LIGHT = 7u; // and the sum of its glossy part
const uint FIELD_HISTORY = 8u;
const uint FIELD_GLOW = 9u; // what the eye sees with no noise, and how much of the page
const uint FIELD_PAGE = 10u; // how much more of the page behind a transparent picture
const uint FIELD_FIRST_GUIDE = 11u;
const uint FIELD_LATER_GUIDE = 12u;
const uint FIELD_DIRECT_LIGHT = 13u; // what has scattered only once, if the denoiser wants it apart

const uint PATH_BOUNCES = 0xffu; // a count
const uint PATH_STARTED = 0x100u; // it has met a surface
const uint PATH_SCATTERED = 0x200u; // it no longer carries a sharp image
const uint PATH_GATHERED = 0x400u; // it has gone on by a lobe that gathers photons
const uint PATH_FOCUSED = 0x800u; // and since then only by lobes that steer them
const uint PATH_REFLECTED = 0x1000u; // it no longer sees the backdrop
const uint PATH_LIT = 0x2000u; // it sees the sky as a light
const uint PATH_FROM_GROUND = 0x4000u; // the ground has counted the sky
const uint PATH_ON_PAGE = 0x8000u; // its light falls on the page
const uint PATH_DISPERSED = 0x10000u; // it has only one colour
const uint PATH_GUIDED = 0x20000u; // the denoiser has all its guides
const uint PATH_IN_GLASS = 0x40000u;
const uint PATH_EMERGED = 0x80000u; // from a walk beneath a surface

struct Path {
    uint number;
    Sampler sequence;
    vec3 origin;
    vec3 direction;
    float density; // of the direction; 0 if no light's own sample could have found it
    vec3 throughput;
    float glossy_share; // of its light, that is filtered as glossy; at its first surface, of that surface's gloss
    uint flags;
    float width; // of the cone that it stands for, at its origin
    float travelled; // through sheets, since it last scattered
    vec3 absorption; // of the glass that it is in
    float ior;
};

struct Hit {
    uint record; // in the tree
    uint object;
    uint group;
    uint rank; // within the group
    float luck; // roughly the chance of this hit, where a blended surface made it a matter of chance; else 1
};

uvec4 load_bits(uint path, uint field) { return path_texel(path * PATH_TEXELS + field); }
vec4 load(uint path, uint field) { return uintBitsToFloat(load_bits(path, field)); }
void store_bits(uint path, uint field, uvec4 bits) { store_path_texel(path * PATH_TEXELS + field, bits); }
void store(uint path, uint field, vec4 values) { store_bits(path, field, floatBitsToUint(values)); }

Hit load_hit(uint path) {
    uvec4 bits = load_bits(path, FIELD_HIT);
    return Hit(bits.x, bits.y, bits.z & 0xffffffu, bits.w, 1.0 - float(bits.z >> 24u) / 255.0);
}

void store_hit(uint path, Hit hit) {
    store_bits(path, FIELD_HIT, uvec4(hit.record, hit.object, hit.group | uint(255.0 * (1.0 - hit.luck)) << 24u, hit.rank));
}

Path new_path(uint number, vec3 origin, vec3 direction, vec3 throughput) {
    return Path(number, path_sampler(number), origin, direction, 0.0, throughput, 0.0, 0u, 0.0, 0.0, vec3(0.0), 1.0);
}

Path load_path(uint number) {
    uvec4 origin = load_bits(number, FIELD_ORIGIN);
    vec4 direction = load(number, FIELD_DIRECTION), throughput = load(number, FIELD_THROUGHPUT);
    Path path = new_path(number, uintBitsToFloat(origin.xyz), direction.xyz, throughput.rgb);
    path.flags = origin.w;
    path.density = direction.w;
    path.glossy_share = throughput.w;
    if (traces(TRACE_HISTORY)) {
        uvec4 history = load_bits(number, FIELD_HISTORY);
        // As roots, so that 16 bits hold any absorption.
        vec4 medium = vec4(unpackHalf2x16(history.z), unpackHalf2x16(history.w));
        path.width = uintBitsToFloat(history.x);
        path.travelled = uintBitsToFloat(history.y);
        path.absorption = medium.rgb * medium.rgb;
        path.ior = medium.a;
    }
    return path;
}

void store_path(const Path path) {
    store_bits(path.number, FIELD_ORIGIN, uvec4(floatBitsToUint(path.origin), path.flags));
    store(path.number, FIELD_DIRECTION, vec4(path.direction, path.density));
    store(path.number, FIELD_THROUGHPUT, vec4(path.throughput, path.glossy_share));
    if (!traces(TRACE_HISTORY)) return;
    vec4 medium = min(vec4(sqrt(path.absorption), path.ior), 6e4);
    uvec2 lengths = floatBitsToUint(vec2(path.width, path.travelled));
    store_bits(path.number, FIELD_HISTORY, uvec4(lengths, packHalf2x16(medium.rg), packHalf2x16(medium.ba)));
}

bool is(const Path path, uint flags) { return (path.flags & flags) != 0u; }
uint bounces_of(const Path path) { return path.flags & PATH_BOUNCES; }
bool may_scatter(const Path path) { return bounces_of(path) < trace.bounces; }

// A view that is still within glass at its last bounce would be black. A denoised picture shows what is behind instead.
bool is_let_out(uint flags) {
    return traces(TRACE_DENOISED) && (flags & (PATH_IN_GLASS | PATH_SCATTERED)) == PATH_IN_GLASS && (flags & PATH_BOUNCES) >= trace.bounces;
}

// Russian roulette: a dim path mostly ends, and the survivors make up for it.
void send_on(Path path, float random) {
    const uint SPARED_BOUNCES = 2u;
    const float SPARED_THROUGHPUT = 0.5;
    float brightness = greatest(path.throughput);
    bool is_spared = bounces_of(path) < SPARED_BOUNCES || !is(path, PATH_SCATTERED);
    float chance = is_spared ? float(brightness > 0.0) : min(brightness / SPARED_THROUGHPUT, 1.0);
    if (random < chance) {
        path.throughput /= chance;
        store_path(path);
        queue_ray(path.number);
    }
}
#endif
