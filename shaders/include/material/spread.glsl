#ifndef SPREAD_GLSL
#define SPREAD_GLSL
// The rough shape of a lobe, by which one lookup in a filtered picture can stand for it.
#include "frame/common.glsl"

struct Spread {
    vec3 axis;
    float roughness; // of a mirror that spreads light as widely, in the lobe's narrowest direction
    float long_roughness; // and in its widest
    bool is_stretched; // whether those two may differ
};

Spread round_spread(vec3 axis, float roughness) { return Spread(axis, roughness, roughness, false); }
Spread even_spread(vec3 axis) { return round_spread(axis, 1.0); }

// A rough lobe leans from the mirror direction toward the normal.
Spread mirrored_spread(vec3 n, vec3 v, float roughness) {
    return round_spread(mix(reflect(-v, n), n, square(square(roughness))), roughness);
}

vec3 sample_cosine(vec3 n, vec2 random) { return frame_around(n) * direction_at(sqrt(1.0 - random.y), random.x); }
float cosine_density(vec3 n, vec3 l) { return max(dot(n, l), 0.0) / PI; }
#endif
