#ifndef SPECULAR_GLSL
#define SPECULAR_GLSL
// One bounce off GGX microfacets, of a metal or a dielectric. Anisotropy stretches it, and a film colours it.
#include "material/energy.glsl"
#include "material/spread.glsl"

mat3 grain_axes(const Surface s) { return mat3(s.grain, cross(s.normal, s.grain), s.normal); }

vec3 eye_in_grain_axes(const Surface s) {
    vec3 v = s.to_eye * grain_axes(s);
    return vec3(v.xy, max(v.z, MIN_COSINE));
}

vec3 specular_value(const Surface s, vec3 l) {
    vec3 h = unit(l + s.to_eye), fresnel = reflectance(s, saturate(dot(l, h)));
    if (!has_layer(LAYER_ANISOTROPY)) return fresnel * mirrored_value(s.normal, s.to_eye, l, square(s.roughness));
    vec2 alpha = stretched_alpha(s);
    vec3 v = eye_in_grain_axes(s), to_light = l * grain_axes(s);
    float n_dot_l = saturate(to_light.z);
    float visibility = 0.5 / (n_dot_l * stretched_root(v, alpha) + v.z * stretched_root(to_light, alpha));
    return fresnel * PI * n_dot_l * stretched_distribution(h * grain_axes(s), alpha) * visibility;
}

vec3 specular_sample(const Surface s, vec2 random) {
    if (has_layer(LAYER_ANISOTROPY)) return sample_mirrored(grain_axes(s), s.to_eye, stretched_alpha(s), random);
    return sample_mirrored(frame_around(s.normal), s.to_eye, vec2(square(s.roughness)), random);
}

float specular_density(const Surface s, vec3 l) {
    if (!has_layer(LAYER_ANISOTROPY)) return mirrored_density(s.normal, s.to_eye, l, square(s.roughness));
    vec3 v = eye_in_grain_axes(s);
    float facets = stretched_distribution(unit(l + s.to_eye) * grain_axes(s), stretched_alpha(s));
    return dot(s.normal, l) > 0.0 ? facets / (2.0 * (v.z + stretched_root(v, stretched_alpha(s)))) : 0.0;
}

// From within glass the table does not hold, and a smooth face stands in.
vec3 specular_albedo(const Surface s) {
    vec2 entry = s.eye_entry.xy;
    if (s.is_inside) return reflectance(s, abs(dot(s.normal, s.to_eye))) * (entry.x + entry.y);
    return mix(one_bounce_albedo(s, s.f0, s.f90, entry), one_bounce_albedo(s, s.diffuse, 1.0, entry), s.metallic);
}

Spread specular_spread(const Surface s) {
    Spread spread = mirrored_spread(s.normal, s.to_eye, s.roughness);
    return has_layer(LAYER_ANISOTROPY) ? Spread(spread.axis, s.roughness, sqrt(stretched_alpha(s).x), true) : spread;
}
#endif
