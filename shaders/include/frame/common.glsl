#ifndef COMMON_GLSL
#define COMMON_GLSL
#include "frame/shared.glsl"
#include "frame/variant.glsl"

const float PI = 3.14159265359;
const float GOLDEN_ANGLE = 2.39996323;

float saturate(float x) { return clamp(x, 0.0, 1.0); }
float square(float x) { return x * x; }
float greatest(vec3 v) { return max(v.x, max(v.y, v.z)); }
float luminance(vec3 color) { return dot(color, vec3(0.2126, 0.7152, 0.0722)); }

// By the bits: a driver may fold isnan() away, and what min(), max() and clamp() make of a NaN is undefined.
vec4 without_nan(vec4 value) { return mix(value, vec4(0.0), greaterThan(floatBitsToUint(value) & 0x7fffffffu, uvec4(0x7f800000u))); }

// Gives zero for zero, where normalize() gives NaN.
vec3 unit(vec3 v) { return v * inversesqrt(max(dot(v, v), 1e-36)); }

// An orthonormal frame whose third axis is n (Duff et al. 2017).
mat3 frame_around(vec3 n) {
    float s = n.z >= 0.0 ? 1.0 : -1.0;
    float a = -1.0 / (s + n.z);
    float b = n.x * n.y * a;
    return mat3(vec3(1.0 + s * n.x * n.x * a, s * b, -s * n.x), vec3(b, s + n.y * n.y * a, -n.y), n);
}

// The part of v that is perpendicular to the unit vector n, as a unit vector.
vec3 across(vec3 n, vec3 v) { return unit(v - n * dot(n, v)); }

// The direction at this height above the plane, and this share of a turn around z.
vec3 direction_at(float z, float turn) { return vec3(vec2(cos(2.0 * PI * turn), sin(2.0 * PI * turn)) * sqrt(saturate(1.0 - z * z)), z); }

// Interleaved gradient noise (Jimenez 2014): neighbouring pixels get well-spread values.
float pixel_noise(vec2 pixel) { return fract(52.9829189 * fract(dot(pixel, vec2(0.06711056, 0.00583715)))); }

// Walks a spiral that covers the unit disc evenly. `heading` carries the angle from tap to tap.
vec2 next_disc_point(inout vec2 heading, uint index, uint count) {
    heading = mat2(cos(GOLDEN_ANGLE), sin(GOLDEN_ANGLE), -sin(GOLDEN_ANGLE), cos(GOLDEN_ANGLE)) * heading;
    return heading * sqrt((float(index) + 0.5) / float(count));
}

vec2 random_heading(vec2 pixel) {
    float angle = 2.0 * PI * pixel_noise(pixel);
    return vec2(cos(angle), sin(angle));
}
#endif
