#ifndef SKY_LIGHT_GLSL
#define SKY_LIGHT_GLSL
// Light from the sky in one frame: the split-sum approximation (Karis 2013), with no shadows.
#include "material/reflection.glsl"
#include "light/sky.glsl"

const bool GLOSSY = HIGHLIGHT || REFLECTION == REFLECTION_GGX;

// The GGX roughness whose lobe is as wide as the material's.
float lobe_roughness(Surface s) {
    if (REFLECTION == REFLECTION_GGX) return s.roughness;
    float blinn_exponent = REFLECTION == REFLECTION_PHONG ? 4.0 * s.shininess : s.shininess;
    return sqrt(sqrt(2.0 / (blinn_exponent + 2.0)));
}

// The integral of the glossy lobe under a sky of 1. Those of the classical highlights are exact head-on.
vec3 glossy_albedo(Surface s) {
    float n_dot_v = saturate(dot(s.normal, s.to_eye));
    if (REFLECTION == REFLECTION_PHONG) return s.specular * 2.0 / (s.shininess + 1.0);
    if (REFLECTION != REFLECTION_GGX) {
        float lobe = 8.0 * (1.0 - exp2(-0.5 * s.shininess - 1.0)) / (s.shininess + 2.0);
        return s.specular * lobe * mix(0.25, 1.0, n_dot_v);
    }
    vec4 albedo = ggx_albedo(n_dot_v, s.roughness);
    return ggx_f0(s) * albedo.x + albedo.y;
}

vec3 broad_albedo(Surface s) {
    if (REFLECTION != REFLECTION_GGX) return matte_color(s);
    vec4 albedo = ggx_albedo(saturate(dot(s.normal, s.to_eye)), s.roughness);
    return ggx_broad(s, albedo.zw, albedo);
}

// Glass has its own reflection of the sky.
float glossy_share() { return TRANSMISSION ? 1.0 - material.transmission : 1.0; }

vec3 filtered_glossy(Surface s) {
    float roughness = lobe_roughness(s);
    // A rough lobe leans from the mirror direction toward the normal.
    vec3 peak = mix(reflect(-s.to_eye, s.normal), s.normal, square(square(roughness)));
    return glossy_albedo(s) * blurred_sky(peak, roughness);
}

vec3 filtered_sky_light(Surface s) {
    vec3 light = broad_albedo(s) * sky_irradiance(s.normal);
    if (GLOSSY) light += glossy_share() * filtered_glossy(s);
    return light * s.occlusion;
}
#endif
