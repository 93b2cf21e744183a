#ifndef TONE_MAP_GLSL
#define TONE_MAP_GLSL
// From linear light to a display's code: exposure, an operator, then sRGB encoding.
#include "frame/common.glsl"

// Khronos PBR Neutral: colours stay as they are up to 0.76, then compress and pale toward white.
vec3 neutral(vec3 color) {
    const float KNEE = 0.76, DESATURATION = 0.15;
    float least = min(color.r, min(color.g, color.b));
    color -= least < 0.08 ? least - 6.25 * least * least : 0.04;
    float peak = max(color.r, max(color.g, color.b));
    if (peak < KNEE) return color;
    float compressed = 1.0 - square(1.0 - KNEE) / (peak + 1.0 - 2.0 * KNEE);
    return mix(vec3(compressed), color * compressed / peak, 1.0 / (DESATURATION * (peak - compressed) + 1.0));
}

// Narkowicz's fit of the ACES curve, with its 0.6 of exposure.
vec3 aces(vec3 color) {
    vec3 x = 0.6 * color;
    return x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14);
}

// 1.055 x^(1 / 2.4) - 0.055, by a fit to the fourth root that is within 0.03 of an 8-bit code and much quicker on a CPU.
vec3 to_srgb(vec3 linear) {
    linear = clamp(linear, 0.0, 1.0);
    vec3 root = sqrt(sqrt(linear));
    vec3 curve = (((0.07755688 * root - 0.32482788) * root + 1.11204771) * root + 0.20050666) * root - 0.06522872;
    return mix(curve, 12.92 * linear, lessThanEqual(linear, vec3(0.0031308)));
}

vec3 encode(vec3 color, float exposure, float gamma) {
    color = without_nan(vec4(color, 0.0)).rgb;
    // The limit is that of a 16-bit float target, where an infinity would poison a refined picture.
    if (ENCODING == ENCODING_NONE) return clamp(color, -65000.0, 65000.0);
    if (ENCODING == ENCODING_SRGB) return to_srgb(color);
    // An operator would make a NaN of an infinity.
    color = clamp(color * exposure, 0.0, 1e15);
    if (ENCODING == ENCODING_REINHARD) color /= 1.0 + color;
    if (ENCODING == ENCODING_GAMMA) color = pow(color, vec3(gamma));
    if (ENCODING == ENCODING_NEUTRAL) color = neutral(color);
    if (ENCODING == ENCODING_ACES) color = aces(color);
    if (ENCODING == ENCODING_CLIPPED && any(greaterThan(color, vec3(1.0)))) color = vec3(1.0, 0.0, 0.0);
    return to_srgb(color);
}
#endif
