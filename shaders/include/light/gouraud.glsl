#ifndef GOURAUD_GLSL
#define GOURAUD_GLSL
// Gouraud shading: the vertex stage evaluates each light, and the fragment stage applies colours and shadows.
#include "light/lights.glsl"
#include "material/reflection.glsl"

// The factors of the diffuse and the specular colour.
vec2 gouraud_terms(uint index, vec3 position, vec3 n, vec3 v) {
    vec3 l;
    float share = arriving(index, position, l);
    if (REFLECTION != REFLECTION_GGX) return share * vec2(lambert(n, l), highlight(n, l, v, material.shininess));
    float alpha = square(max(material.roughness, MIN_ROUGHNESS));
    float lobe = ggx_distribution(dot(n, unit(l + v)), alpha) * smith_visibility(lambert(n, l), lambert(n, v), alpha);
    return share * lambert(n, l) * vec2(1.0, PI * lobe);
}

vec3 gouraud_color(Surface s, vec3 diffuse_light, vec3 specular_light) {
    if (REFLECTION == REFLECTION_GGX) return matte_color(s) * (1.0 - s.metallic) * diffuse_light + ggx_f0(s) * specular_light;
    return matte_color(s) * diffuse_light + s.specular * specular_light;
}
#endif
