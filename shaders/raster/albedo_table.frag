#version 460
// The albedo of one bounce, by the root of N.V (across) and by roughness (down): a square for GGX, and below it one for
// sheen. See energy.glsl.
#define POSSIBLE_LAYERS ALL_LAYERS
#include "frame/filter.glsl"
#include "material/charlie.glsl"
#include "material/microfacet.glsl"

vec3 eye_at(float n_dot_v) { return vec3(sqrt(1.0 - n_dot_v * n_dot_v), 0.0, n_dot_v); }

vec2 ggx_sample(float n_dot_v, float alpha, vec2 random) {
    vec3 v = eye_at(n_dot_v), h = sample_visible_normal(v, vec2(alpha), random);
    float grazing = schlick_weight(saturate(dot(v, h)));
    return visible_normal_weight(reflect(-v, h).z, n_dot_v, alpha) * vec2(1.0 - grazing, grazing);
}

// Directions crowd toward the horizon, where the lobe is. It is the same on both sides of the eye, so half a turn does.
float sheen_sample(float n_dot_v, float alpha, vec2 random) {
    vec3 l = direction_at(square(random.y), 0.5 * random.x);
    float density = 1.0 / (4.0 * PI * random.y);
    return charlie_distribution(unit(l + eye_at(n_dot_v)).z, alpha) * charlie_visibility(l.z, n_dot_v, alpha) * l.z / density;
}

void main() {
    uvec2 texel = uvec2(gl_FragCoord.xy);
    vec2 at = vec2(texel % ALBEDO_TABLE_SIZE) / float(ALBEDO_TABLE_SIZE - 1u);
    float n_dot_v = max(square(at.x), MIN_COSINE);
    uint ggx_count = texel.y < ALBEDO_TABLE_SIZE ? settings.sample_count : 0u;
    vec4 sum = vec4(0.0);
    for (uint i = 0u; i < ggx_count; i++) {
        vec2 random = hammersley(i, settings.sample_count);
        float cosine_weighted = max(sqrt(fract(0.5 + float(i) * 0.618034)), MIN_COSINE), alpha = square(max(at.y, MIN_ROUGHNESS));
        sum += vec4(ggx_sample(n_dot_v, alpha, random), ggx_sample(cosine_weighted, alpha, random));
    }
    for (uint i = ggx_count; has_layer(LAYER_SHEEN) && i < settings.sample_count; i++) {
        sum.x += sheen_sample(n_dot_v, square(max(at.y, MIN_SHEEN_ROUGHNESS)), hammersley(i, settings.sample_count));
    }
    out_color = sum / float(settings.sample_count);
}
