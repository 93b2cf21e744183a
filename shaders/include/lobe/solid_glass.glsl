#ifndef SOLID_GLASS_GLSL
#define SOLID_GLASS_GLSL
// One face of solid glass: Snell's law at GGX microfacets (Walter et al. 2007). The value is a share of the light. It
// leaves out that radiance goes with the square of the index, which cancels between the way in and the way out.
#include "material/energy.glsl"
#include "material/spread.glsl"

// The normal of the facets that bend the eye's ray to l.
vec3 bending_normal(const Surface s, vec3 l) {
    vec3 h = unit(s.to_eye + relative_ior(s) * l);
    return dot(h, s.normal) < 0.0 ? -h : h;
}

// Zero where all light is reflected, or the ray would stay on the eye's side.
vec3 solid_glass_sample(const Surface s, vec2 random) {
    vec3 h = visible_normal(frame_around(s.normal), s.to_eye, vec2(square(s.roughness)), random);
    vec3 l = refract(-s.to_eye, h, 1.0 / relative_ior(s));
    return dot(l, s.normal) < 0.0 ? l : vec3(0.0);
}

float solid_glass_density(const Surface s, vec3 l) {
    vec3 h = bending_normal(s, l);
    float ior = relative_ior(s), v_dot_h = dot(s.to_eye, h), l_dot_h = dot(l, h);
    if (v_dot_h <= 0.0 || l_dot_h >= 0.0 || dot(s.normal, l) >= 0.0) return 0.0;
    float of_facets = 4.0 * v_dot_h * visible_normal_density(dot(s.normal, h), max(dot(s.normal, s.to_eye), MIN_COSINE), square(s.roughness));
    return of_facets * ior * ior * -l_dot_h / max(square(v_dot_h + ior * l_dot_h), 1e-9);
}

vec3 solid_glass_value(const Surface s, vec3 l) {
    float unmasked = visible_normal_weight(-dot(s.normal, l), max(dot(s.normal, s.to_eye), MIN_COSINE), square(s.roughness));
    float reflected = greatest(dielectric_reflectance(s, saturate(dot(s.to_eye, bending_normal(s, l)))));
    return glass_color(s) * (1.0 - reflected) * unmasked * PI * solid_glass_density(s, l);
}

// Masking is left out, which takes a little from rough glass.
vec3 solid_glass_albedo(const Surface s) {
    float cosine = abs(dot(s.normal, s.to_eye));
    if (REFLECTION != REFLECTION_GGX) return glass_color(s) * (1.0 - fresnel_exact(cosine, relative_ior(s)));
    return glass_color(s) * (s.is_inside ? 1.0 - greatest(dielectric_reflectance(s, cosine)) : s.eye_lets_in);
}

// A facet's tilt turns the ray by about (ior - 1) times as much, over both faces, where a mirror's turns it by twice.
Spread solid_glass_spread(const Surface s) {
    vec3 n = dot(s.normal, s.to_eye) > 0.0 ? s.normal : s.smooth_normal;
    float roughness = s.roughness * sqrt(min(0.7 * (s.ior - 1.0), 1.0));
    return round_spread(refract(-s.to_eye, faceforward(n, -s.to_eye, n), 1.0 / relative_ior(s)), roughness);
}
#endif
