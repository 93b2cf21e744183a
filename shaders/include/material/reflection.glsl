#ifndef REFLECTION_GLSL
#define REFLECTION_GLSL
// Chooses among the reflection models. Each splits into a broad part, which multiplies N.L, and a glossy one.
#include "material/blinn_phong.glsl"
#include "material/ggx.glsl"
#include "material/lambert.glsl"
#include "material/phong.glsl"

float highlight(vec3 n, vec3 l, vec3 v, float shininess) {
    if (!HIGHLIGHT) return 0.0;
    return REFLECTION == REFLECTION_PHONG ? phong(n, l, v, shininess) : blinn_phong(n, l, v, shininess);
}

vec3 matte_color(Surface s) { return TRANSMISSION ? s.diffuse * (1.0 - material.transmission) : s.diffuse; }

vec3 broad_reflection(Surface s, vec3 l) {
    if (REFLECTION != REFLECTION_GGX) return matte_color(s);
    vec2 toward_light = ggx_albedo(saturate(dot(s.normal, l)), s.roughness).xy;
    return ggx_broad(s, toward_light, ggx_albedo(saturate(dot(s.normal, s.to_eye)), s.roughness));
}

vec3 glossy_reflection(Surface s, vec3 l) {
    if (REFLECTION == REFLECTION_GGX) return ggx_glossy(s, l);
    return HIGHLIGHT ? s.specular * highlight(s.normal, l, s.to_eye, s.shininess) : vec3(0.0);
}
#endif
