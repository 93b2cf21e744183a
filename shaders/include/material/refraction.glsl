#ifndef REFRACTION_GLSL
#define REFRACTION_GLSL
// Refraction at one interface: Fresnel's equations split the light between the mirror direction and Snell's.
#include "material/material.glsl"
#include "light/sky.glsl"
#include "material/surface.glsl"

const uint MARCH_STEPS = 24u;
const uint BISECTIONS = 7u;

float fresnel_dielectric(float cos_in, float ior) {
    float cos_out = sqrt(max(1.0 - (1.0 - cos_in * cos_in) / (ior * ior), 0.0));
    float across = (cos_in - ior * cos_out) / (cos_in + ior * cos_out);
    float along = (ior * cos_in - cos_out) / (ior * cos_in + cos_out);
    return 0.5 * (across * across + along * along);
}

vec3 to_screen(vec3 from_eye) {
    vec4 clip = frame.clip_from_eye * vec4(from_eye, 1.0);
    return vec3(0.5 + 0.5 * clip.xy / clip.w, clip.z / clip.w);
}

// Depth grows toward the eye. What is in front of the glass hides the ray but cannot stop it.
bool has_landed(vec3 point, float glass_depth) {
    float depth = textureLod(sampler2D(behind_depth, depth_sampler), point.xy, 0.0).r;
    return depth > point.z && depth < glass_depth;
}

// Follows a ray across the picture of the opaque scene. Returns the colour found, and 0 in alpha if none is.
vec4 trace_behind(vec3 from_eye, vec3 direction, float roughness) {
    vec3 start = to_screen(from_eye);
    float reach = 4.0 * frame.depth_range.y - 2.0 * frame.depth_range.x;
    vec3 span = to_screen(from_eye + direction * reach) - start;
    vec2 to_border = abs(step(0.0, span.xy) - start.xy) / max(abs(span.xy), 1e-6);
    span *= min(0.999 * min(to_border.x, to_border.y), 1.0);

    float after = 2.0;
    for (uint i = MARCH_STEPS; i > 0u; i--) {
        float t = float(i) / float(MARCH_STEPS);
        if (has_landed(start + span * t, start.z)) after = t;
    }
    if (after > 1.0) return vec4(0.0);
    float before = after - 1.0 / float(MARCH_STEPS);
    for (uint i = 0u; i < BISECTIONS; i++) {
        float middle = 0.5 * (before + after);
        if (has_landed(start + span * middle, start.z)) after = middle; else before = middle;
    }
    float level = log2(max(0.15 * square(roughness) / frame.inverse_size.y, 1.0));
    return vec4(textureLod(sampler2D(behind_color, smooth_sampler), start.xy + span.xy * after, level).rgb, 1.0);
}

vec3 glass(Surface s) {
    float roughness = REFLECTION == REFLECTION_GGX ? s.roughness : 0.0;
    vec3 mirrored = reflect(-s.to_eye, s.normal), bent = refract(-s.to_eye, s.normal, 1.0 / material.ior);
    float rough = smoothstep(0.03, 0.1, roughness);
    vec3 reflected = mix(sky_radiance(mirrored), blurred_sky(mirrored, roughness), rough);
    vec3 beyond = mix(sky_radiance(bent), blurred_sky(bent, 0.6 * roughness), rough);
    // A hidden sky still shows in reflections, but through the glass one expects what is beside it.
    if (BACKGROUND == BACKGROUND_COLOR || BACKGROUND == BACKGROUND_BACKDROP) beyond = background().rgb;
    vec4 landed = trace_behind(s.position, bent, roughness);
    float fresnel = fresnel_dielectric(max(dot(s.normal, s.to_eye), 1e-4), material.ior);
    vec3 seen = mix(s.diffuse * mix(beyond, landed.rgb, landed.a), reflected, fresnel);
    if (REFLECTION != REFLECTION_GGX) return seen;
    return mix(seen, s.diffuse * reflected, s.metallic);
}
#endif
