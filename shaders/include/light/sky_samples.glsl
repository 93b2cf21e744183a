#ifndef SKY_SAMPLES_GLSL
#define SKY_SAMPLES_GLSL
// Light from the sky in a refined sample, with the sky's own shadows. One sample may be negative; the
// mean converges to the rendering equation's integral.
//
// A pixel's own direction, drawn from its lobe, would seldom meet a small sun, and then sparkle. So glare is found by
// the directions that all pixels share, except in a lobe that is sharper still (Veach's power heuristic).
#include "light/shadow.glsl"
#include "light/sky_light.glsl"

// With this many directions over all samples, their noise no longer shows in a broad lobe.
const float PLENTY_OF_DIRECTIONS = 256.0;
// The cone that judges a sharp lobe's shadow is cos^n. This n makes it about 14 degrees from its axis to half strength.
const float NARROWEST_CONE_EXPONENT = 24.0;
// Between these roughnesses, a lobe grows wide enough for the shared directions to meet it.
const vec2 SHARP_TO_BROAD = vec2(0.25, 0.4);

// 1 once there are enough directions toward the gentle sky for them to be trusted.
float plenty() { return min(frame.sample_count * float(SKY_DIRECTIONS - GLARE_DIRECTIONS) / PLENTY_OF_DIRECTIONS, 1.0); }

float lobe_density(Surface s, vec3 l) {
    float alpha = square(lobe_roughness(s)), n_dot_v = max(dot(s.normal, s.to_eye), 1e-3);
    return visible_normal_density(dot(s.normal, unit(l + s.to_eye)), n_dot_v, alpha);
}

// The share of the glare that the shared directions answer for, where the lobe has this density.
float shared_glare(float density) { return 1.0 / (1.0 + square(density / (frame.glare_density * plenty()))); }

// The mean of a sky over a patch of this solid angle.
#define SKY_PATCH(map, direction, solid_angle) \
    (textureLod(samplerCube(map, smooth_sampler), direction, patch_level(solid_angle)).rgb * frame.sky_scale)

float patch_level(float solid_angle) {
    float texel_solid_angle = 4.0 * PI / (6.0 * square(float(textureSize(samplerCube(sky_map, smooth_sampler), 0).x)));
    return max(0.5 * log2(solid_angle / texel_solid_angle), 0.0);
}

// The glossy lobe, by one direction drawn for this pixel. Only its glare is shadowed.
vec3 sampled_glossy(Surface s, float glare_visibility) {
    vec2 random = fract(frame.sample_point + vec2(pixel_noise(gl_FragCoord.xy), pixel_noise(gl_FragCoord.yx + 31.0)));
    mat3 local = frame_around(s.normal);
    vec3 v = s.to_eye * local;
    v.z = max(v.z, 1e-3);
    float alpha = square(lobe_roughness(s));
    vec3 h = sample_visible_normal(v, alpha, random);
    vec3 l = reflect(-v, h);
    float density = visible_normal_density(h.z, v.z, alpha);
    vec3 weight = REFLECTION == REFLECTION_GGX
        ? visible_normal_weight(l.z, v.z, alpha) * mix(ggx_f0(s), vec3(1.0), schlick_weight(saturate(dot(v, h))))
        : glossy_reflection(s, local * l) / (PI * density);
    // Each direction reads the patch of sky that it stands for.
    float solid_angle = 1.0 / (density * frame.sample_count);
    vec3 radiance = SKY_PATCH(sky_map, local * l, solid_angle);
    if (GLARE_DIRECTIONS > 0u) {
        vec3 gentle = SKY_PATCH(gentle_sky_map, local * l, solid_angle);
        radiance = gentle + (1.0 - shared_glare(density)) * glare_visibility * (radiance - gentle);
    }
    return weight * radiance;
}

// What the lobe reflects of the sky without its glare, if nothing is in the way.
vec3 open_glossy(Surface s, vec3 mirrored) {
    if (GLARE_DIRECTIONS == 0u) return filtered_glossy(s);
    return glossy_albedo(s) * SKY_PATCH(gentle_sky_map, mirrored, 4.0 * PI * square(square(lobe_roughness(s))));
}

vec3 sampled_sky_light(Surface s) {
    vec3 mirrored = reflect(-s.to_eye, s.normal);
    vec3 broad = vec3(0.0), glare = vec3(0.0), blocked_glossy = vec3(0.0);
    float blocked_share = 0.0;
    vec2 glare_seen = vec2(0.0); // a weighted sum of visibilities, and that of the weights
    // The fewer the directions, the wider a cone must be to hold enough of them.
    float cone_exponent = NARROWEST_CONE_EXPONENT * plenty();
    for (uint i = 0u; i < SKY_DIRECTIONS; i++) {
        vec3 l = frame.sky_directions[i].to_sky;
        float solid_angle = frame.sky_directions[i].solid_angle;
        vec3 strength = frame.sky_directions[i].radiance.rgb * solid_angle / PI;
        float visibility = sky_visibility(i, s.position, s.smooth_normal);
        // With the anchor, open sky comes from the irradiance map and only shadows from these directions.
        float anchor = LONE_SUN && i < GLARE_DIRECTIONS ? 0.0 : frame.sky_anchor;
        broad += strength * broad_reflection(s, l) * lambert(s.normal, l) * (visibility - anchor);
        if (!GLOSSY) continue;
        float blocked = dot(s.smooth_normal, l) > 0.0 ? 1.0 - visibility : 0.0;
        float in_cone = pow(max(dot(l, mirrored), 1e-9), cone_exponent);
        vec3 reflected = strength * glossy_reflection(s, l);
        if (i < GLARE_DIRECTIONS) {
            glare += shared_glare(lobe_density(s, l)) * visibility * reflected;
            glare_seen += (in_cone + 1e-6) * vec2(1.0 - blocked, 1.0);
        } else {
            blocked_glossy += blocked * reflected;
            blocked_share += blocked * solid_angle * in_cone * (cone_exponent + 1.0) / (2.0 * PI);
        }
    }
    broad += frame.sky_anchor * broad_albedo(s) * sky_irradiance(s.normal);
    if (!GLOSSY) return broad;
    // Taking away the blocked light is exact, but the shared directions seldom meet a sharp lobe. That
    // is dimmed by the share of a wider cone that is blocked.
    float exact = smoothstep(SHARP_TO_BROAD.x, SHARP_TO_BROAD.y, lobe_roughness(s) * sqrt(sqrt(plenty())));
    vec3 hidden = mix(open_glossy(s, mirrored) * blocked_share, blocked_glossy, exact);
    return broad + glossy_share() * (sampled_glossy(s, glare_seen.x / max(glare_seen.y, 1e-9)) + glare - hidden);
}
#endif
