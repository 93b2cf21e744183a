#ifndef SKY_LIGHT_GLSL
#define SKY_LIGHT_GLSL
// Light from the sky in one frame: the split-sum approximation (Karis 2013), with no shadows.
#include "light/sky.glsl"
#include "material/stack.glsl"

const uint STRETCH_TAPS = 8u;

// Classical glass mirrors the sky itself, and its highlight would only add a haze.
float glossy_share(const Surface s) { return REFLECTION == REFLECTION_GGX ? 1.0 : 1.0 - s.transmission; }

// The filtered map is smaller than the sky, which would show in lacquer and glass.
vec3 mirrored_sky(vec3 direction, float roughness) {
    vec3 blurred = blurred_sky(direction, roughness);
    if (!has_layer(LAYER_CLEARCOAT) && !is_glass()) return blurred;
    return mix(sky_radiance(direction), blurred, smoothstep(MIN_ROUGHNESS, 0.1, roughness));
}

// The map is filtered for round lobes. The stretched one is covered by a few of those, in directions that it draws.
vec3 stretched_sky(const Surface s, Spread spread) {
    float roughness = max(0.8 * spread.roughness, 0.55 * spread.long_roughness);
    vec4 sum = vec4(0.0);
    for (uint i = 0u; i < STRETCH_TAPS; i++) {
        vec3 l = specular_sample(s, vec2(float(i) + 0.5, i % 4u == 1u || i % 4u == 2u ? 1.0 : 4.0) / float(STRETCH_TAPS));
        // A direction fades out before it is lost under the horizon.
        float weight = saturate(4.0 * dot(s.normal, l)) + 1e-4;
        sum += weight * vec4(blurred_sky(l + 1e-3 * spread.axis, roughness), 1.0);
    }
    return sum.rgb / sum.a;
}

vec3 sky_in_lobe(const Surface s, Spread spread) {
    return spread.is_stretched ? stretched_sky(s, spread) : mirrored_sky(spread.axis, spread.roughness);
}

vec3 filtered_broad(const Surface s) {
    vec3 light = vec3(0.0);
#define ADD_IRRADIANCE(number, name, is_there) \
    if (is_there) light += name##_albedo(s) * left_for_broad(number, s) * sky_irradiance(name##_spread(s).axis);
    EACH_BROAD_LOBE(ADD_IRRADIANCE)
    return light;
}

vec3 filtered_sky_light(const Surface s) {
    vec3 glossy = vec3(0.0);
#define ADD_REFLECTION(number, name, is_there) \
    if (is_there) glossy += name##_albedo(s) * left_for(number, s, s.to_eye) * sky_in_lobe(s, name##_spread(s));
    EACH_GLOSSY_LOBE(ADD_REFLECTION)
    return (filtered_broad(s) + glossy_share(s) * glossy) * s.occlusion;
}
#endif
