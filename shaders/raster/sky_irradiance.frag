#version 460
// The cosine-weighted mean of the sky around each normal. It sums every texel of a small level of the
// sky, so a bright sun can neither be missed nor ring, as it would with sampling or with harmonics.
#include "frame/cube.glsl"
#include "frame/filter.glsl"

layout(set = 0, binding = 1) uniform textureCube sky;

void main() {
    vec3 normal = normalize(cube_point(settings.face, gl_FragCoord.xy, settings.size));
    uint side = settings.sample_count;
    float level = log2(settings.source_size / float(side));
    vec4 sum = vec4(0.0);
    for (uint face = 0u; face < 6u; face++) {
        for (uint i = 0u; i < side * side; i++) {
            vec3 point = cube_point(face, vec2(i % side, i / side) + 0.5, float(side));
            // The cosine has one factor of 1 / |point|, and the texel's solid angle three.
            float weight = max(dot(normal, point), 0.0) / square(dot(point, point));
            sum += weight * vec4(textureLod(samplerCube(sky, smooth_sampler), point, level).rgb, 1.0);
        }
    }
    out_color = sum / sum.a;
}
