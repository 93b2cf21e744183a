#ifndef DIFFUSE_GLSL
#define DIFFUSE_GLSL
// Light that is scattered evenly: Lambert's law. Under GGX it also holds what bounced among the microfacets more than once.
#include "material/energy.glsl"
#include "material/lambert.glsl"
#include "material/spread.glsl"

vec3 matte_color(const Surface s) {
    return s.diffuse * scattered_share(s) * (has_layer(LAYER_DIFFUSE_TRANSMISSION) ? 1.0 - s.diffuse_transmission : 1.0);
}

vec3 diffuse_value(const Surface s, vec3 l) {
    if (REFLECTION != REFLECTION_GGX) return matte_color(s) * lambert(s.normal, l);
    vec2 entry = specular_entry(s, l).xy;
    vec3 bounced = s.many_bounce_albedo * lost_share(entry) / max(lost_share(s.eye_entry.zw), 1e-4);
    return (bounced + matte_color(s) * let_in_and_out(s, entry)) * lambert(s.normal, l);
}

vec3 diffuse_sample(const Surface s, vec2 random) { return sample_cosine(s.normal, random); }

float diffuse_density(const Surface s, vec3 l) { return cosine_density(s.normal, l); }

vec3 diffuse_albedo(const Surface s) { return REFLECTION == REFLECTION_GGX ? s.many_bounce_albedo + matte_color(s) * s.eye_lets_in : matte_color(s); }

Spread diffuse_spread(const Surface s) { return even_spread(s.normal); }
#endif
