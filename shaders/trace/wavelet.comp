#version 460
// One level of the edge-stopping à-trous filter (Dammertz et al. 2010), steered by variance (Schied et al. 2017). A
// neighbour counts less the more it differs in shape, and the more its light differs beyond what noise explains.
#include "trace/eye.glsl"
#include "trace/film.glsl"

layout(set = 1, binding = 1, rgba32f) uniform readonly image2D source;
layout(set = 1, binding = 2, rgba32f) uniform writeonly image2D target;

// How far each may differ before a neighbour's weight falls to 1 / e.
const float NORMAL_TOLERANCE = 0.25; // the distance between unit normals
const float LATER_NORMAL_TOLERANCE = 0.4;
const float SLOPE_TOLERANCE = 0.4; // the sine of the angle out of the pixel's plane
const float LIGHT_TOLERANCE = 3.0; // standard deviations

struct Look {
    vec4 light;
    vec3 position;
    vec3 normal;
    vec3 later_normal;
};

bool is_in_picture(ivec2 pixel) { return all(lessThan(uvec2(pixel), uvec2(imageSize(source)))); }

Look look_at(ivec2 pixel) {
    vec4 shape = guide(pixel, GUIDE_SHAPE);
    vec3 later = traces(TRACE_GLOSS) ? guide(pixel, GUIDE_LATER + GUIDE_SHAPE).xyz : vec3(0.0);
    return Look(imageLoad(source, pixel), view_point(vec2(pixel) + 0.5, shape.w), shape.xyz, later);
}

float squared_length(vec3 v) { return dot(v, v); }

float shape_distance(Look own, Look other) {
    float slope = dot(own.normal, unit(other.position - own.position));
    float turned = squared_length(own.normal - other.normal) / square(NORMAL_TOLERANCE);
    return turned + square(slope / SLOPE_TOLERANCE) + squared_length(own.later_normal - other.later_normal) / square(LATER_NORMAL_TOLERANCE);
}

// Binomial: 1, 4, 6, 4, 1.
float tap_weight(int offset) { return offset == 0 ? 6.0 : abs(offset) == 1 ? 4.0 : 1.0; }

void main() {
    ivec2 pixel;
    if (!take_pixel(pixel)) return;
    Look own = look_at(pixel);
    // At step 0 only the variance is smoothed, since one pixel tells little of it.
    bool is_variance_step = wave.step == 0u;
    vec4 sum = vec4(0.0);
    float total = 0.0;
    int tap = 0;
    do {
        ivec2 offset = ivec2(tap % 5, tap / 5) - 2, at = pixel + offset * int(max(wave.step, 1u));
        Look other = look_at(is_in_picture(at) ? at : pixel);
        float noise = sqrt(own.light.a + other.light.a);
        float difference = sum_of(abs(own.light.rgb - other.light.rgb)) / (LIGHT_TOLERANCE * noise + 1e-18);
        float likeness = exp(-min(shape_distance(own, other) + (is_variance_step ? 0.0 : difference), 60.0));
        float weight = float(is_in_picture(at)) * tap_weight(offset.x) * tap_weight(offset.y) * likeness;
        sum += other.light * vec4(vec3(weight), is_variance_step ? weight : weight * weight);
        total += weight;
        tap++;
    } while (tap < 25);
    imageStore(target, pixel, is_variance_step ? vec4(own.light.rgb, sum.a / total) : sum / vec4(vec3(total), total * total));
}
