#ifndef STORED_SURFACE_GLSL
#define STORED_SURFACE_GLSL
// A sample that waits for its light. In place of a colour it has a normal, as two coordinates of 12 bits on an octahedron
// (Meyer et al. 2010). Its alpha is a tag: 0 for the background, the material's number from 1, or 255 once it is lit.
#include "frame/common.glsl"

const float LIT_TAG = float(LATE_MATERIALS + 1u);

float tag_of(vec4 stored) { return round(255.0 * stored.a); }

// Takes the octahedron's lower half to the corners of the square, and back.
vec2 folded(vec2 at) { return (1.0 - abs(at.yx)) * mix(vec2(-1.0), vec2(1.0), greaterThanEqual(at, vec2(0.0))); }

vec4 stored_normal(vec3 normal, float tag) {
    normal /= max(abs(normal.x) + abs(normal.y) + abs(normal.z), 1e-36);
    vec2 code = round(2047.0 * (normal.z < 0.0 ? folded(normal.xy) : normal.xy) + 2047.0);
    vec2 high = floor(code / 16.0), low = code - 16.0 * high;
    return vec4(high, 16.0 * low.x + low.y, tag) / 255.0;
}

vec3 normal_of(vec4 stored) {
    vec3 bytes = round(255.0 * stored.xyz);
    float low_x = floor(bytes.z / 16.0);
    vec2 at = (16.0 * bytes.xy + vec2(low_x, bytes.z - 16.0 * low_x)) / 2047.0 - 1.0;
    float z = 1.0 - abs(at.x) - abs(at.y);
    return normalize(vec3(z < 0.0 ? folded(at) : at, z));
}

// The root spends the 8 bits about as sRGB does.
vec4 stored_tint(vec3 tint) { return vec4(sqrt(max(tint, 0.0)), 1.0); }
vec3 tint_of(vec4 stored) { return stored.rgb * stored.rgb; }
#endif
