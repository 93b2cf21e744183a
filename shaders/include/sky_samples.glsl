#ifndef SKY_SAMPLES_GLSL
#define SKY_SAMPLES_GLSL
// Light from the sky in a refined sample, with the sky's own shadows. One sample may be negative; the
// mean converges to the rendering equation's integral.
#include "shadow.glsl"
#include "sky_light.glsl"

// The unshadowed glossy lobe, by one direction drawn for this pixel.
vec3 sampled_glossy(Surface s) {
    vec2 random = fract(frame.sample_point + vec2(pixel_noise(gl_FragCoord.xy), pixel_noise(gl_FragCoord.yx + 31.0)));
    mat3 local = frame_around(s.normal);
    vec3 v = s.to_eye * local;
    v.z = max(v.z, 1e-3);
    float alpha = square(lobe_roughness(s));
    vec3 h = sample_visible_normal(v, alpha, random);
    vec3 l = reflect(-v, h);
    float density = ggx_distribution(h.z, alpha) / (2.0 * (v.z + smith_root(v.z, alpha)));
    vec3 weight = REFLECTION == REFLECTION_GGX
        ? visible_normal_weight(l.z, v.z, alpha) * mix(ggx_f0(s), vec3(1.0), schlick_weight(saturate(dot(v, h))))
        : glossy_reflection(s, local * l) / (PI * density);
    // Each direction reads the patch of sky that it stands for, so a small sun leaves no sparkles.
    float texel_solid_angle = 4.0 * PI / (6.0 * square(float(textureSize(samplerCube(sky_map, smooth_sampler), 0).x)));
    float level = 0.5 * log2(1.0 / (density * frame.sample_count * texel_solid_angle));
    return weight * textureLod(samplerCube(sky_map, smooth_sampler), local * l, max(level, 0.0)).rgb * frame.sky_scale;
}

vec3 sampled_sky_light(Surface s) {
    vec3 mirrored = reflect(-s.to_eye, s.normal);
    vec3 broad = vec3(0.0), blocked_glossy = vec3(0.0);
    float blocked_share = 0.0;
    // The fewer the directions, the wider a cone must be to hold enough of them.
    float plenty = min(frame.sample_count / 64.0, 1.0), cone_exponent = 24.0 * plenty;
    for (uint i = 0u; i < SKY_DIRECTIONS; i++) {
        vec3 l = frame.sky_directions[i].to_sky;
        float solid_angle = frame.sky_directions[i].solid_angle;
        vec3 strength = frame.sky_directions[i].radiance.rgb * solid_angle / PI;
        float visibility = sky_visibility(i, s.position, s.smooth_normal);
        // With the anchor, open sky comes from the irradiance map and only shadows from these directions.
        broad += strength * broad_reflection(s, l) * lambert(s.normal, l) * (visibility - frame.sky_anchor);
        if (GLOSSY) {
            float blocked = dot(s.smooth_normal, l) > 0.0 ? 1.0 - visibility : 0.0;
            blocked_glossy += blocked * strength * glossy_reflection(s, l);
            blocked_share += blocked * solid_angle * pow(max(dot(l, mirrored), 1e-9), cone_exponent) * (cone_exponent + 1.0) / (2.0 * PI);
        }
    }
    broad += frame.sky_anchor * broad_albedo(s) * sky_irradiance(s.normal);
    if (!GLOSSY) return broad;
    // Taking away the blocked light is exact, but the shared directions seldom meet a sharp lobe. That
    // is dimmed by the share of a wider cone that is blocked.
    float exact = smoothstep(0.25, 0.4, lobe_roughness(s) * sqrt(sqrt(plenty)));
    return broad + glossy_share() * (sampled_glossy(s) - mix(filtered_glossy(s) * blocked_share, blocked_glossy, exact));
}
#endif
