#ifndef GGX_GLSL
#define GGX_GLSL
// glTF's metallic-roughness BRDF, with the energy of multiple scattering put back (Kulla and Conty 2017).
// Diffuse is scaled by what specular leaves, alike for light and eye, so the whole is reciprocal and
// never reflects more than it receives.
#include "frame/frame.glsl"
#include "material/material.glsl"
#include "material/microfacet.glsl"
#include "material/surface.glsl"

// The single-scattering albedo is f0 * x + y; z and w are the means of x and y over the hemisphere.
vec4 ggx_albedo(float cosine, float roughness) {
    vec2 at = (vec2(sqrt(cosine), roughness) * float(GGX_TABLE_SIZE - 1u) + 0.5) / float(GGX_TABLE_SIZE);
    return textureLod(sampler2D(ggx_table, smooth_sampler), at, 0.0);
}

vec3 ggx_f0(Surface s) { return mix(vec3(square((material.ior - 1.0) / (material.ior + 1.0))), s.diffuse, s.metallic); }

// The colour of light that bounced among the microfacets more than once.
vec3 multiple_bounce_tint(vec3 f0, vec4 albedo) {
    vec3 mean_fresnel = f0 + (1.0 - f0) / 21.0;
    float mean_albedo = albedo.z + albedo.w;
    return mean_fresnel * mean_fresnel * mean_albedo / (1.0 - mean_fresnel * (1.0 - mean_albedo));
}

float lost_share(vec2 albedo) { return max(1.0 - albedo.x - albedo.y, 0.0); }
vec3 diffuse_share(vec3 f0, vec3 tint, vec2 albedo) { return max(1.0 - f0 * albedo.x - albedo.y - tint * lost_share(albedo), 0.0); }

// pi * f * (N.L) of the glossy lobe.
vec3 ggx_glossy(Surface s, vec3 l) {
    vec3 h = unit(l + s.to_eye);
    float n_dot_l = saturate(dot(s.normal, l)), n_dot_v = saturate(dot(s.normal, s.to_eye));
    float alpha = square(s.roughness);
    vec3 fresnel = mix(ggx_f0(s), vec3(1.0), schlick_weight(saturate(dot(l, h))));
    return PI * n_dot_l * ggx_distribution(dot(s.normal, h), alpha) * smith_visibility(n_dot_l, n_dot_v, alpha) * fresnel;
}

// The broad lobes, diffuse and multiple scattering, are products of one factor for the light and one
// for the eye. `toward_light` is the table's entry for the light, or its mean for light from all around.
vec3 ggx_broad(Surface s, vec2 toward_light, vec4 toward_eye) {
    vec3 f0 = ggx_f0(s);
    vec3 tint = multiple_bounce_tint(f0, toward_eye);
    vec3 bounced = tint * lost_share(toward_light) * lost_share(toward_eye.xy) / max(lost_share(toward_eye.zw), 1e-4);
    vec3 through = diffuse_share(f0, tint, toward_light) * diffuse_share(f0, tint, toward_eye.xy)
        / max(diffuse_share(f0, tint, toward_eye.zw), 1e-4);
    return bounced + s.diffuse * (1.0 - s.metallic) * (1.0 - (TRANSMISSION ? material.transmission : 0.0)) * through;
}
#endif
