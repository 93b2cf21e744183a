#ifndef CLEARCOAT_GLSL
#define CLEARCOAT_GLSL
// A clear coat: GGX of index 1.5, with its own roughness and normal.
#include "material/energy.glsl"
#include "material/spread.glsl"

const float COAT_F0 = 0.04;

vec3 clearcoat_value(const Surface s, vec3 l) {
    float fresnel = mix(COAT_F0, 1.0, schlick_weight(saturate(dot(l, unit(l + s.to_eye)))));
    return vec3(s.clearcoat * fresnel * mirrored_value(s.clearcoat_normal, s.to_eye, l, square(s.clearcoat_roughness)));
}

vec3 clearcoat_sample(const Surface s, vec2 random) {
    return sample_mirrored(frame_around(s.clearcoat_normal), s.to_eye, vec2(square(s.clearcoat_roughness)), random);
}

float clearcoat_density(const Surface s, vec3 l) { return mirrored_density(s.clearcoat_normal, s.to_eye, l, square(s.clearcoat_roughness)); }

float clearcoat_takes(const Surface s, vec3 w) {
    vec4 entry = ggx_entry(abs(dot(s.clearcoat_normal, w)), s.clearcoat_roughness);
    return s.clearcoat * min(COAT_F0 * entry.x + entry.y, 1.0);
}

vec3 clearcoat_albedo(const Surface s) { return vec3(clearcoat_takes(s, s.to_eye)); }

Spread clearcoat_spread(const Surface s) { return mirrored_spread(s.clearcoat_normal, s.to_eye, s.clearcoat_roughness); }
#endif
