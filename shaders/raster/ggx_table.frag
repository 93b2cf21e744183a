#version 460
// The albedo of single scattering by the root of N.V (across) and by roughness (down). See ggx.glsl.
#include "frame/filter.glsl"
#include "material/microfacet.glsl"

vec2 albedo_sample(float n_dot_v, float alpha, vec2 random) {
    vec3 v = vec3(sqrt(1.0 - n_dot_v * n_dot_v), 0.0, n_dot_v);
    vec3 h = sample_visible_normal(v, alpha, random);
    float grazing = schlick_weight(saturate(dot(v, h)));
    return visible_normal_weight(reflect(-v, h).z, n_dot_v, alpha) * vec2(1.0 - grazing, grazing);
}

void main() {
    vec2 at = floor(gl_FragCoord.xy) / float(GGX_TABLE_SIZE - 1u);
    float alpha = square(max(at.y, MIN_ROUGHNESS));
    vec4 sum = vec4(0.0);
    for (uint i = 0u; i < settings.sample_count; i++) {
        vec2 random = hammersley(i, settings.sample_count);
        float cosine_weighted = sqrt(fract(0.5 + float(i) * 0.618034));
        sum += vec4(albedo_sample(max(square(at.x), 1e-3), alpha, random), albedo_sample(max(cosine_weighted, 1e-3), alpha, random));
    }
    out_color = sum / float(settings.sample_count);
}
