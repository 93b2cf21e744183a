#ifndef SKY_SAMPLES_GLSL
#define SKY_SAMPLES_GLSL
// Light from the sky in a refined sample, with the sky's own shadows. One sample may be negative; the
// mean converges to the rendering equation's integral.
//
// A pixel's own direction, drawn from its lobe, would seldom meet a small sun, and then sparkle. So glare is found by
// the directions that all pixels share, except in a lobe that is sharper still (Veach's power heuristic).
#include "light/far_side.glsl"
#include "light/sky_light.glsl"
#include "light/visibility.glsl"

// With this many directions over all samples, their noise no longer shows in a broad lobe.
const float PLENTY_OF_DIRECTIONS = 256.0;
// The cone that judges a sharp lobe's shadow is cos^n. This n makes it about 14 degrees from its axis to half strength.
const float NARROWEST_CONE_EXPONENT = 24.0;
// Between these roughnesses, a lobe grows wide enough for the shared directions to meet it.
const vec2 SHARP_TO_BROAD = vec2(0.25, 0.4);
// Where no direction lies in the cone, all count alike.
const float LEAST_WEIGHT = 1e-6;

// 1 once there are enough directions toward the gentle sky for them to be trusted.
float plenty() { return min(frame.sample_count * float(SKY_DIRECTIONS - GLARE_DIRECTIONS) / PLENTY_OF_DIRECTIONS, 1.0); }

// The share of the glare that the shared directions answer for, where the lobe has this density.
float shared_glare(float density) { return 1.0 / (1.0 + square(density / (frame.glare_density * plenty()))); }

// The mean of a sky over a patch of this solid angle.
#define SKY_PATCH(map, direction, solid_angle) \
    (textureLod(samplerCube(map, smooth_sampler), direction, patch_level(solid_angle)).rgb * frame.sky_scale)

// The mip level whose texels have this solid angle. Each level has four times that of the last.
float patch_level(float solid_angle) {
    float texel_solid_angle = 4.0 * PI / (6.0 * square(float(textureSize(samplerCube(sky_map, smooth_sampler), 0).x)));
    return max(0.5 * log2(solid_angle / texel_solid_angle), 0.0);
}

// What a glossy lobe gives for one direction.
struct Reading {
    vec3 direction;
    vec3 value;
    float density;
};

// What the shared directions find of a glossy lobe.
struct Tally {
    vec3 glare;
    float glare_seen; // a weighted sum of visibilities
    float glare_weight; // the sum of those weights
    vec3 blocked_light;
    float blocked_share; // of a cone around the lobe
};

// As a light's.
vec3 direction_strength(uint index) { return frame.sky_directions[index].radiance.rgb * frame.sky_directions[index].solid_angle / PI; }

void count_direction(inout Tally tally, uint index, const Surface s, Spread spread, Reading lobe, float visibility) {
    // The fewer the directions, the wider a cone must be to hold enough of them.
    float cone_exponent = NARROWEST_CONE_EXPONENT * plenty();
    float in_cone = pow(max(dot(lobe.direction, unit(spread.axis)), 1e-9), cone_exponent);
    float blocked = dot(s.smooth_normal, lobe.direction) > 0.0 ? 1.0 - visibility : 0.0;
    vec3 reflected = direction_strength(index) * lobe.value;
    if (index < GLARE_DIRECTIONS) {
        tally.glare += shared_glare(lobe.density) * visibility * reflected;
        float weight = in_cone + LEAST_WEIGHT;
        tally.glare_seen += weight * (1.0 - blocked);
        tally.glare_weight += weight;
    } else {
        tally.blocked_light += blocked * reflected;
        // Over the hemisphere, cos^n sums to 2 pi / (n + 1).
        tally.blocked_share += blocked * frame.sky_directions[index].solid_angle * in_cone * (cone_exponent + 1.0) / (2.0 * PI);
    }
}

// The lobe's light by the one direction that it drew for this pixel. Only its glare is shadowed.
vec3 drawn_light(Reading own, Tally tally) {
    if (own.density <= 0.0) return vec3(0.0);
    // Each direction reads the patch of sky that it stands for.
    float solid_angle = 1.0 / (own.density * frame.sample_count);
    vec3 radiance = SKY_PATCH(sky_map, own.direction, solid_angle);
    if (GLARE_DIRECTIONS > 0u) {
        vec3 gentle = SKY_PATCH(gentle_sky_map, own.direction, solid_angle);
        float glare_visibility = tally.glare_seen / max(tally.glare_weight, 1e-9);
        radiance = gentle + (1.0 - shared_glare(own.density)) * glare_visibility * (radiance - gentle);
    }
    return radiance * own.value / (PI * own.density);
}

// Taking away the blocked light is exact, but the shared directions seldom meet a sharp lobe. That is dimmed by the
// share of a wider cone that is blocked.
vec3 hidden_light(const Surface s, Spread spread, vec3 albedo, Tally tally) {
    float roughness = sqrt(spread.roughness * spread.long_roughness);
    vec3 open_sky = GLARE_DIRECTIONS == 0u
        ? sky_in_lobe(s, spread)
        : SKY_PATCH(gentle_sky_map, spread.axis, 4.0 * PI * square(square(roughness)));
    float exact = smoothstep(SHARP_TO_BROAD.x, SHARP_TO_BROAD.y, spread.roughness * sqrt(sqrt(plenty())));
    return mix(albedo * open_sky * tally.blocked_share, tally.blocked_light, exact);
}

#define READING(number, name, l) Reading(l, name##_value(s, l) * left_both_ways(number, s, l), name##_density(s, l))

// Adds one lobe of `lobes.glsl` to `glossy`. GLSL cannot pass its functions, so these are macros.
#define ADD_SAMPLED(number, name, is_there) \
    if (is_there) { \
        Spread spread = name##_spread(s); \
        Tally tally = Tally(vec3(0.0), 0.0, 0.0, vec3(0.0), 0.0); \
        for (uint i = 0u; i < SKY_DIRECTIONS; i++) { \
            count_direction(tally, i, s, spread, READING(number, name, frame.sky_directions[i].to_sky), visibilities[i]); \
        } \
        vec3 own = name##_sample(s, pixel_random()), albedo = name##_albedo(s) * left_for(number, s, s.to_eye); \
        glossy += drawn_light(READING(number, name, own), tally) + tally.glare - hidden_light(s, spread, albedo, tally); \
    }

vec3 sampled_sky_light(const Surface s) {
    vec3 broad = frame.sky_anchor * filtered_broad(s), glossy = vec3(0.0);
    vec4 visibilities;
    for (uint i = 0u; i < SKY_DIRECTIONS; i++) {
        vec3 l = frame.sky_directions[i].to_sky;
        Surface lit = lit_side(s, l);
        visibilities[i] = sky_visibility(i, lit.position, lit.smooth_normal);
        // With the anchor, open sky comes from the irradiance map and only shadows from these directions.
        float anchor = LONE_SUN && i < GLARE_DIRECTIONS ? 0.0 : frame.sky_anchor;
        broad += direction_strength(i) * stack_value(s, l).broad * (visibilities[i] - anchor);
    }
    EACH_GLOSSY_LOBE(ADD_SAMPLED)
    return broad + glossy_share(s) * glossy;
}
#endif
