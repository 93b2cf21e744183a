#ifndef FRESNEL_GLSL
#define FRESNEL_GLSL
// The share of light that a facet reflects, by the cosine between its normal and the light.
#include "material/surface.glsl"
#include "material/thin_film.glsl"

// The index beyond the surface, over that on the eye's side.
float relative_ior(const Surface s) { return s.is_inside ? 1.0 / s.ior : s.ior; }

// Of the refracted ray. It is 0 where all light is reflected.
float cosine_beyond(float cosine, float ior) { return sqrt(max(1.0 - (1.0 - cosine * cosine) / (ior * ior), 0.0)); }

// Fresnel's own equations, for unpolarized light.
float fresnel_exact(float cosine, float ior) {
    float cos_in = max(cosine, 1e-4), cos_out = cosine_beyond(cos_in, ior);
    float crosswise = (cos_in - ior * cos_out) / (cos_in + ior * cos_out);
    float lengthwise = (ior * cos_in - cos_out) / (ior * cos_in + cos_out);
    return 0.5 * (crosswise * crosswise + lengthwise * lengthwise);
}

// Schlick's approximation, as glTF has it, under the surface's film.
vec3 fresnel_schlick(const Surface s, vec3 f0, float f90, float cosine) {
    vec3 plain = mix(f0, vec3(f90), schlick_weight(cosine));
    if (!has_layer(LAYER_IRIDESCENCE)) return plain;
    return mix(plain, film_reflectance(f0, cosine, s.film_ior, s.film_thickness), s.iridescence);
}

vec3 dielectric_reflectance(const Surface s, float cosine) {
    if (REFLECTION != REFLECTION_GGX) return vec3(fresnel_exact(cosine, relative_ior(s)));
    // The approximation wants the angle outside the glass.
    float outside = s.is_inside ? cosine_beyond(cosine, relative_ior(s)) : cosine;
    return s.is_inside && outside == 0.0 ? vec3(1.0) : fresnel_schlick(s, s.f0, s.f90, outside);
}

vec3 reflectance(const Surface s, float cosine) {
    return mix(dielectric_reflectance(s, cosine), fresnel_schlick(s, s.diffuse, 1.0, cosine), s.metallic);
}
#endif
