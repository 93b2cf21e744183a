#ifndef HIGHLIGHT_GLSL
#define HIGHLIGHT_GLSL
// The classical highlight, Phong's or Blinn's. It is sampled as a GGX lobe of the same width.
#include "material/blinn_phong.glsl"
#include "material/microfacet.glsl"
#include "material/phong.glsl"
#include "material/spread.glsl"
#include "material/surface.glsl"

float highlight(vec3 n, vec3 l, vec3 v, float shininess) {
    if (!HIGHLIGHT) return 0.0;
    return REFLECTION == REFLECTION_PHONG ? phong(n, l, v, shininess) : blinn_phong(n, l, v, shininess);
}

float highlight_alpha(const Surface s) {
    float blinn_exponent = REFLECTION == REFLECTION_PHONG ? 4.0 * s.shininess : s.shininess;
    return sqrt(2.0 / (blinn_exponent + 2.0));
}

vec3 highlight_value(const Surface s, vec3 l) { return s.specular * highlight(s.normal, l, s.to_eye, s.shininess); }

vec3 highlight_sample(const Surface s, vec2 random) { return sample_mirrored(frame_around(s.normal), s.to_eye, vec2(highlight_alpha(s)), random); }

float highlight_density(const Surface s, vec3 l) { return mirrored_density(s.normal, s.to_eye, l, highlight_alpha(s)); }

// Exact head-on.
vec3 highlight_albedo(const Surface s) {
    if (REFLECTION == REFLECTION_PHONG) return s.specular * 2.0 / (s.shininess + 1.0);
    float head_on = 8.0 * (1.0 - exp2(-0.5 * s.shininess - 1.0)) / (s.shininess + 2.0);
    return s.specular * head_on * mix(0.25, 1.0, saturate(dot(s.normal, s.to_eye)));
}

Spread highlight_spread(const Surface s) { return mirrored_spread(s.normal, s.to_eye, sqrt(highlight_alpha(s))); }
#endif
