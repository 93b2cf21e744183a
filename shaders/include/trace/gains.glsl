#ifndef TRACE_GAINS_GLSL
#define TRACE_GAINS_GLSL
// The light that a path gains at one surface. Of all the lights that might be in shadow, one gets a shadow ray, as often
// as its share of their light, and answers for them all.
#include "trace/chances.glsl"
#include "trace/path.glsl"

// Light is kept as a colour, with the sum of its glossy part, which the denoiser filters apart.
struct Gains {
    vec4 certain;
    vec4 chosen;
    vec3 direction;
    float reach;
    float total;
    float random;
};

Gains no_gains(float random) { return Gains(vec4(0.0), vec4(0.0), vec3(0.0), 0.0, 0.0, random); }

// What reaches the eye of the light that leaves the path's surface.
vec4 at_eye(const Path path, vec3 broad, vec3 glossy) {
    vec3 light = path.throughput * (broad + glossy);
    return vec4(light, path.glossy_share * sum_of(is(path, PATH_STARTED) ? light : path.throughput * glossy));
}

// A firefly is more than any filter can hide.
vec4 limited(vec4 light, bool may_sparkle) {
    return traces(TRACE_DENOISED) && may_sparkle ? light * min(trace.brightest / max(greatest(light.rgb), 1e-18), 1.0) : light;
}

void offer(inout Gains gains, vec4 light, vec3 direction, float reach) {
    if (prefers(gains.random, gains.total, sum_of(abs(light.rgb)))) {
        gains.chosen = light;
        gains.direction = direction;
        gains.reach = reach;
    }
}

// For light that has scattered so many times on its way to the eye.
uint light_field(const Path path, uint scatterings) {
    if (BACKGROUND == BACKGROUND_TRANSPARENT && is(path, PATH_ON_PAGE)) return FIELD_PAGE;
    return traces(TRACE_DENOISED) && scatterings <= 1u && !is(path, PATH_EMERGED) ? FIELD_DIRECT_LIGHT : FIELD_LIGHT;
}

void add_light(uint path, uint field, vec4 light) {
    if (light != vec4(0.0)) store(path, field, load(path, field) + light);
}

// What the path has found at the end of its ray.
void add_glow(const Path path, vec4 light) { add_light(path.number, light_field(path, bounces_of(path)), light); }

// What scatters at the path's surface, and needs no shadow ray.
void add_direct_light(const Path path, vec4 light) { add_light(path.number, light_field(path, bounces_of(path) + 1u), light); }
void add_caustic(const Path path, vec4 light) { add_light(path.number, light_field(path, bounces_of(path) + 2u), light); }

void cast_shadow_ray(const Path path, const Gains gains, vec3 origin, float reach) {
    if (gains.total <= 0.0) return;
    store(path.number, FIELD_SHADOW_ORIGIN, vec4(origin, reach));
    store_bits(path.number, FIELD_SHADOW_DIRECTION, uvec4(floatBitsToUint(gains.direction), light_field(path, bounces_of(path) + 1u)));
    store(path.number, FIELD_SHADOW_LIGHT, gains.chosen * (gains.total / sum_of(abs(gains.chosen.rgb))));
    queue_shadow_ray(path.number);
}
#endif
