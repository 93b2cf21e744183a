#ifndef THIN_GLASS_GLSL
#define THIN_GLASS_GLSL
// A thin sheet of glass, which bends nothing: a GGX reflection, turned over to the far side. What masking takes from it
// is put back evenly, so that frosted glass is no darker than clear.
#include "material/energy.glsl"
#include "material/spread.glsl"

// At an index of 1, no facet would turn the light.
float sheet_roughness(const Surface s) { return max(s.roughness * saturate(2.0 * (s.ior - 1.0)), MIN_ROUGHNESS); }

vec4 sheet_entry(const Surface s, vec3 w) { return ggx_entry(abs(dot(s.normal, w)), sheet_roughness(s)); }

float smooth_sheet_passes(const Surface s, vec3 w) { return 1.0 - fresnel_exact(abs(dot(s.normal, w)), s.ior); }

vec3 thin_glass_value(const Surface s, vec3 l) {
    vec3 turned = reflect(l, s.normal);
    vec4 toward_eye = sheet_entry(s, s.to_eye);
    float even = lost_share(toward_eye.xy) * lost_share(sheet_entry(s, l).xy) / max(lost_share(toward_eye.zw), 1e-3);
    float shape = mirrored_value(s.normal, s.to_eye, turned, square(sheet_roughness(s))) + even * max(dot(s.normal, turned), 0.0);
    if (REFLECTION != REFLECTION_GGX) return glass_color(s) * shape * min(smooth_sheet_passes(s, l), smooth_sheet_passes(s, s.to_eye));
    return glass_color(s) * shape * min(let_in(s, specular_entry(s, l).xy), s.eye_lets_in);
}

vec3 thin_glass_sample(const Surface s, vec2 random) {
    float even = lost_share(sheet_entry(s, s.to_eye).xy);
    if (random.x < even) return sample_cosine(-s.normal, vec2(random.x / even, random.y));
    random.x = (random.x - even) / (1.0 - even);
    return reflect(sample_mirrored(frame_around(s.normal), s.to_eye, vec2(square(sheet_roughness(s))), random), s.normal);
}

float thin_glass_density(const Surface s, vec3 l) {
    float straight = mirrored_density(s.normal, s.to_eye, reflect(l, s.normal), square(sheet_roughness(s)));
    return mix(straight, cosine_density(-s.normal, l), lost_share(sheet_entry(s, s.to_eye).xy));
}

vec3 thin_glass_albedo(const Surface s) { return glass_color(s) * (REFLECTION == REFLECTION_GGX ? s.eye_lets_in : smooth_sheet_passes(s, s.to_eye)); }

Spread thin_glass_spread(const Surface s) { return round_spread(-s.to_eye, sheet_roughness(s)); }
#endif
