#ifndef BLINN_PHONG_GLSL
#define BLINN_PHONG_GLSL
// Blinn's highlight: (N.H)^shininess, with H halfway between the light and the eye.
#include "frame/common.glsl"

float blinn_phong(vec3 n, vec3 l, vec3 v, float shininess) {
    return dot(n, l) > 0.0 ? pow(max(dot(n, unit(l + v)), 1e-9), shininess) : 0.0;
}
#endif
