#ifndef CHARLIE_GLSL
#define CHARLIE_GLSL
// Cloth's fibres: the Charlie distribution, with Estevez and Kulla's fitted masking (2017). Alpha is roughness^2.
#include "frame/common.glsl"

// Smoother than this, all of the sheen lies within a pixel of the outline.
const float MIN_SHEEN_ROUGHNESS = 0.07;

float charlie_distribution(float n_dot_h, float alpha) {
    return (2.0 + 1.0 / alpha) * pow(max(1.0 - n_dot_h * n_dot_h, 1e-9), 0.5 / alpha) / (2.0 * PI);
}

float charlie_fit(float x, float alpha) {
    float smoothness = square(1.0 - alpha);
    vec4 k = mix(vec4(21.5473, 3.82987, 0.19823, -1.97760), vec4(25.3245, 3.32435, 0.16801, -1.27393), smoothness);
    return k.x / (1.0 + k.y * pow(max(x, 1e-9), k.z)) + k.w * x + mix(-4.32054, -4.85967, smoothness);
}

float charlie_masking(float cosine, float alpha) {
    float near_edge = charlie_fit(min(cosine, 1.0 - cosine), alpha);
    return exp(cosine < 0.5 ? near_edge : 2.0 * charlie_fit(0.5, alpha) - near_edge);
}

// The masking of both directions, over 4 (N.L) (N.V).
float charlie_visibility(float n_dot_l, float n_dot_v, float alpha) {
    return 1.0 / (4.0 * n_dot_l * n_dot_v * (1.0 + charlie_masking(n_dot_l, alpha) + charlie_masking(n_dot_v, alpha)));
}
#endif
