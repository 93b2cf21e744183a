#ifndef MICROFACET_GLSL
#define MICROFACET_GLSL
// The GGX distribution of microfacet normals, with alpha = roughness^2.
#include "frame/common.glsl"

// Smoother than this, the highlight of a point light falls between the pixels.
const float MIN_ROUGHNESS = 0.03;

float ggx_distribution(float n_dot_h, float alpha) {
    float a2 = alpha * alpha;
    return a2 / (PI * square(max(1.0 - n_dot_h * n_dot_h, 0.0) + n_dot_h * n_dot_h * a2));
}

float smith_root(float cosine, float alpha) { return sqrt(mix(cosine * cosine, 1.0, alpha * alpha)); }

// Height-correlated Smith masking, over 4 (N.L) (N.V).
float smith_visibility(float n_dot_l, float n_dot_v, float alpha) {
    return 0.5 / max(n_dot_l * smith_root(n_dot_v, alpha) + n_dot_v * smith_root(n_dot_l, alpha), 1e-9);
}

float schlick_weight(float v_dot_h) { return square(square(1.0 - v_dot_h)) * (1.0 - v_dot_h); }

// A microfacet normal that v sees, by spherical caps (Dupuy and Benyoub 2023). The surface normal is z.
vec3 sample_visible_normal(vec3 v, float alpha, vec2 random) {
    vec3 stretched = normalize(vec3(v.xy * alpha, v.z));
    float z = (1.0 - random.y) * (1.0 + stretched.z) - stretched.z;
    vec2 around = vec2(cos(2.0 * PI * random.x), sin(2.0 * PI * random.x)) * sqrt(saturate(1.0 - z * z));
    vec3 h = vec3(around, z) + stretched;
    return unit(vec3(h.xy * alpha, h.z));
}

// The density of the direction into which such a normal mirrors v.
float visible_normal_density(float n_dot_h, float n_dot_v, float alpha) {
    return ggx_distribution(n_dot_h, alpha) / (2.0 * (n_dot_v + smith_root(n_dot_v, alpha)));
}

// BRDF * cosine / density for such a sample, without the Fresnel term.
float visible_normal_weight(float n_dot_l, float n_dot_v, float alpha) {
    if (n_dot_l <= 0.0) return 0.0;
    return 2.0 * n_dot_l * (n_dot_v + smith_root(n_dot_v, alpha)) * smith_visibility(n_dot_l, n_dot_v, alpha);
}

vec2 hammersley(uint index, uint count) {
    return vec2(float(bitfieldReverse(index)) * 2.3283064e-10, (float(index) + 0.5) / float(count));
}
#endif
