#version 460
// The sky as a rough mirror seen head-on reflects it. Each sample reads the mip level that covers its
// share of the lobe (Krivanek and Colbert 2008), which keeps a small sun from sparkling.
#include "frame/cube.glsl"
#include "frame/filter.glsl"
#include "material/microfacet.glsl"

layout(set = 0, binding = 1) uniform textureCube sky;

void main() {
    mat3 local = frame_around(normalize(cube_point(settings.face, gl_FragCoord.xy, settings.size)));
    float alpha = max(square(settings.roughness), 1e-4);
    float texel_solid_angle = 4.0 * PI / (6.0 * square(settings.source_size));
    float least_level = log2(settings.source_size / settings.size);
    vec4 sum = vec4(0.0);
    for (uint i = 0u; i < settings.sample_count; i++) {
        vec3 h = sample_visible_normal(vec3(0.0, 0.0, 1.0), vec2(alpha), hammersley(i, settings.sample_count));
        vec3 l = reflect(vec3(0.0, 0.0, -1.0), h);
        float solid_angle = 4.0 / (ggx_distribution(h.z, alpha) * float(settings.sample_count));
        float level = max(0.5 * log2(solid_angle / texel_solid_angle) + 1.0, least_level);
        sum += max(l.z, 0.0) * vec4(textureLod(samplerCube(sky, smooth_sampler), local * l, level).rgb, 1.0);
    }
    out_color = sum / sum.a;
}
