#ifndef MICROFACET_GLSL
#define MICROFACET_GLSL
// The GGX distribution of microfacet normals, with alpha = roughness^2.
#include "frame/common.glsl"

// Smoother than this, the highlight of a point light falls between the pixels.
const float MIN_ROUGHNESS = 0.03;
const float MIN_COSINE = 1e-3;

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
vec3 sample_visible_normal(vec3 v, vec2 alpha, vec2 random) {
    vec3 stretched = normalize(vec3(v.xy * alpha, v.z));
    vec3 h = direction_at((1.0 - random.y) * (1.0 + stretched.z) - stretched.z, random.x) + stretched;
    return unit(vec3(h.xy * alpha, h.z));
}

// The same for the world's directions. An eye below the horizon, as a normal map can leave it, counts as on it.
vec3 visible_normal(mat3 axes, vec3 to_eye, vec2 alpha, vec2 random) {
    vec3 v = to_eye * axes;
    return axes * sample_visible_normal(vec3(v.xy, max(v.z, MIN_COSINE)), alpha, random);
}

// Zero where the mirrored direction would go into the surface.
vec3 sample_mirrored(mat3 axes, vec3 to_eye, vec2 alpha, vec2 random) {
    vec3 l = reflect(-to_eye, visible_normal(axes, to_eye, alpha, random));
    return dot(l, axes[2]) > 0.0 ? l : vec3(0.0);
}

// The density of the direction into which such a normal mirrors v.
float visible_normal_density(float n_dot_h, float n_dot_v, float alpha) {
    return ggx_distribution(n_dot_h, alpha) / (2.0 * (n_dot_v + smith_root(n_dot_v, alpha)));
}

// pi * BRDF * cosine, without the Fresnel term.
float mirrored_value(vec3 n, vec3 v, vec3 l, float alpha) {
    float n_dot_l = saturate(dot(n, l));
    return PI * n_dot_l * ggx_distribution(dot(n, unit(l + v)), alpha) * smith_visibility(n_dot_l, saturate(dot(n, v)), alpha);
}

float mirrored_density(vec3 n, vec3 v, vec3 l, float alpha) {
    return dot(n, l) > 0.0 ? visible_normal_density(dot(n, unit(l + v)), max(dot(n, v), MIN_COSINE), alpha) : 0.0;
}

// With one alpha along x and another along y. These take directions in the surface's axes.
float stretched_distribution(vec3 h, vec2 alpha) {
    vec3 scaled = vec3(h.xy / alpha, h.z);
    return 1.0 / (PI * alpha.x * alpha.y * max(square(dot(scaled, scaled)), 1e-9));
}

float stretched_root(vec3 w, vec2 alpha) { return length(vec3(w.xy * alpha, w.z)); }

// BRDF * cosine / density for a mirrored sample, without the Fresnel term.
float visible_normal_weight(float n_dot_l, float n_dot_v, float alpha) {
    if (n_dot_l <= 0.0) return 0.0;
    return 2.0 * n_dot_l * (n_dot_v + smith_root(n_dot_v, alpha)) * smith_visibility(n_dot_l, n_dot_v, alpha);
}

vec2 hammersley(uint index, uint count) {
    return vec2(float(bitfieldReverse(index)) * 2.3283064e-10, (float(index) + 0.5) / float(count));
}
#endif
