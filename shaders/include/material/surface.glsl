#ifndef SURFACE_GLSL
#define SURFACE_GLSL
// A point of a surface, with its maps applied, ready to be lit.
struct Surface {
    vec3 position; // from the eye
    vec3 to_eye;
    vec3 normal;
    vec3 smooth_normal; // before normal and bump maps
    vec3 facet_normal; // of the triangle, which is what a shadow map holds
    vec3 diffuse;
    vec3 ambient;
    vec3 specular;
    vec3 emission;
    vec3 reflectivity;
    float alpha;
    float shininess;
    float roughness;
    float metallic;
    float occlusion;
};
#endif
