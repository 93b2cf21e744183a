#ifndef GOURAUD_GLSL
#define GOURAUD_GLSL
// Gouraud shading: the vertex stage evaluates each light, and the fragment stage applies colours and shadows.
#include "light/lights.glsl"
#include "material/stack.glsl"

// The factors of the diffuse and the specular colour. The second is what a white mirror of this finish reflects.
vec2 gouraud_terms(uint index, vec3 position, vec3 n, vec3 v) {
    Surface white;
    white.normal = n;
    white.to_eye = v;
    white.diffuse = white.specular = white.f0 = vec3(1.0);
    white.metallic = white.f90 = 1.0;
    white.is_inside = false;
    white.shininess = material.shininess;
    white.roughness = max(material.roughness, MIN_ROUGHNESS);
    vec3 l;
    float share = arriving(index, position, l);
    return share * vec2(lambert(n, l), stack_value(white, l).glossy.r);
}

vec3 gouraud_color(const Surface s, vec3 diffuse_light, vec3 specular_light) {
    return matte_color(s) * diffuse_light + (REFLECTION == REFLECTION_GGX ? reflectance(s, 1.0) : s.specular) * specular_light;
}
#endif
