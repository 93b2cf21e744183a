#version 460
// Lights the stored samples of one material, and resolves them. Those of a pixel that are alike are lit together, so
// most pixels are lit once, however many triangles they hold.
#include "view/late_light.glsl"

layout(set = 2, binding = 0) uniform texture2DMS stored_normals;
layout(set = 2, binding = 1) uniform texture2DMS stored_depths;
layout(set = 2, binding = 2) uniform texture2DMS stored_tints; // with VERTEX_COLORS

// Vulkan's standard places of four samples, from the pixel's centre.
const mat4x2 SAMPLE_PLACES = mat4x2(-0.125, -0.375, 0.375, -0.125, -0.375, 0.125, 0.125, 0.375);
const float LEAST_COSINE = 0.96; // between normals that are alike

float sum_of(vec4 values) { return dot(values, vec4(1.0)); }

void main() {
    // Each component, or column, is a sample's.
    vec4 tags, depths;
    mat4x3 normals, tints;
#define FETCH(i) { \
        vec4 stored = texelFetch(stored_normals, ivec2(gl_FragCoord.xy), i); \
        tags[i] = tag_of(stored); \
        normals[i] = normal_of(stored); \
        depths[i] = texelFetch(stored_depths, ivec2(gl_FragCoord.xy), i).r; \
        tints[i] = VERTEX_COLORS ? tint_of(texelFetch(stored_tints, ivec2(gl_FragCoord.xy), i)) : vec3(1.0); \
    }
    FETCH(0) FETCH(1) FETCH(2) FETCH(3)

    float tag = v_tag_and_gap.x;
    vec4 unlit = vec4(equal(tags, vec4(tag))), sum = vec4(0.0);
    if (sum_of(unlit) > 0.0) {
        do {
            vec4 first = unlit * vec4(equal(vec4(0.0, unlit.x, unlit.x + unlit.y, unlit.x + unlit.y + unlit.z), vec4(0.0)));
            float depth = dot(depths, first), gap = v_tag_and_gap.y * (PERSPECTIVE ? depth : 1.0);
            vec4 alike = max(first, unlit * step(LEAST_COSINE, (normals * first) * normals) * step(abs(depths - depth), vec4(gap)));
            vec4 shares = alike / sum_of(alike);
            vec2 pixel = gl_FragCoord.xy + SAMPLE_PLACES * shares;
            sum += sum_of(alike) * late_color(pixel, dot(depths, shares), normals * shares, tints * shares);
            unlit -= alike;
        } while (sum_of(unlit) > 0.0);
    }
    // Tags are drawn in their order, so blending makes the mean of this one's samples and all before.
    out_color = sum / max(sum_of(step(tags, vec4(tag))), 1.0);
}
