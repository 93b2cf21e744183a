#ifndef TRACE_LIKENESS_GLSL
#define TRACE_LIKENESS_GLSL
// How alike two pixels' surfaces are, by the guides. The includer's pass reads `source`, and writes `target`.
#include "trace/eye.glsl"
#include "trace/film.glsl"

layout(set = 1, binding = 1, rgba32f) uniform readonly image2D source;
layout(set = 1, binding = 2, rgba32f) uniform writeonly image2D target;

// How far each may differ before a neighbour's weight falls to 1 / e. Bounced light changes least with the normal.
const float NORMAL_TOLERANCE = 0.2; // the distance between unit normals
const float BOUNCED_NORMAL_TOLERANCE = 0.5;
const float LATER_NORMAL_TOLERANCE = 0.2;
const float SLOPE_TOLERANCE = 0.2; // the sine of the angle out of the pixel's plane
// A pixel on an edge is a mixture that is like none of its neighbours. The next ones keep this much, or it would stay noisy.
const float LEAST_LIKENESS = 0.1;

struct Look {
    vec4 light; // over its albedo, and the variance of its sum
    vec3 position;
    vec3 normal;
    vec3 later_normal;
};

bool is_in_picture(ivec2 pixel) { return all(lessThan(uvec2(pixel), uvec2(imageSize(source)))); }

Look look_at(ivec2 pixel) {
    pixel = clamp(pixel, ivec2(0), imageSize(source) - 1);
    vec4 shape = guide(pixel, GUIDE_SHAPE);
    vec3 later = traces(TRACE_GLOSS) && wave.channel >= CHANNEL_GLOSSY ? guide(pixel, GUIDE_LATER + GUIDE_SHAPE).xyz : vec3(0.0);
    return Look(imageLoad(source, pixel), view_point(vec2(pixel) + 0.5, shape.w), shape.xyz, later);
}

float squared_length(vec3 v) { return dot(v, v); }

// `offset` counts taps, which lie `step` pixels apart.
float tap_weight(Look own, Look other, ivec2 offset, float step) {
    float tolerance = wave.channel == CHANNEL_BOUNCED ? BOUNCED_NORMAL_TOLERANCE : NORMAL_TOLERANCE;
    float turned = squared_length(own.normal - other.normal) / square(tolerance);
    float later_turned = squared_length(own.later_normal - other.later_normal) / square(LATER_NORMAL_TOLERANCE);
    float slope = dot(own.normal, unit(other.position - own.position));
    float likeness = exp(-min(turned + later_turned + square(slope / SLOPE_TOLERANCE), 60.0));
    // What shows no surface has no light to give.
    float least = other.normal == vec3(0.0) ? 0.0 : LEAST_LIKENESS / (step * step);
    return max(likeness, least) * exp(-0.5 * float(offset.x * offset.x + offset.y * offset.y));
}
#endif
