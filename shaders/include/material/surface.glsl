#ifndef SURFACE_GLSL
#define SURFACE_GLSL
// A point of a mesh, and the surface that its material makes of it.
#include "texture/texturing.glsl"

// What a rasterizer interpolates, or a ray finds. Directions are the world's.
struct MeshPoint {
    vec3 position; // from the eye
    vec3 to_eye;
    vec3 position_dx; // from one pixel to the next, times frame.inverse_scale
    vec3 position_dy;
    vec3 facet; // the triangle's normal on the eye's side, of any length
    vec3 normal; // of any length
    vec4 tangent; // with STORED_TANGENTS
    float unit_height; // the length in the world of the mesh's unit, along the normal
    float stretch; // by skinning and morphing
    bool is_inside; // whether the eye is within solid glass
    MapPoint maps;
};

// The cross product's sign is not to be trusted: seen nearly edge-on, the next pixel meets a triangle's plane behind the eye.
vec3 facet_toward(vec3 to_eye, vec3 position_dx, vec3 position_dy) {
    vec3 across_face = cross(position_dy, position_dx);
    return dot(across_face, to_eye) < 0.0 ? -across_face : across_face;
}

// Files lie about winding, so the side that we see is judged by the normal itself.
float seen_side(vec3 normal, vec3 facet) { return SHADING != SHADING_FLAT && dot(normal, facet) < 0.0 ? -1.0 : 1.0; }

// All that a lobe needs. The normals are on the eye's side.
struct Surface {
    vec3 position;
    vec3 to_eye;
    vec3 normal;
    vec3 smooth_normal; // before normal and bump maps
    vec3 facet_normal; // of the triangle, which is what a shadow map holds
    vec3 diffuse;
    vec3 ambient;
    vec3 specular; // of the classical highlights
    vec3 emission;
    vec3 reflectivity;
    float alpha;
    float shininess;
    float roughness;
    float metallic;
    float occlusion;
    vec3 f0; // what the part that is no metal reflects head-on
    float f90; // and edge-on
    bool favours_faint_lobes; // when it is sampled, since a faint reflection may show something bright

    // What all lights share. face_eye() sets these from the rest.
    vec4 eye_entry; // of the albedo table
    vec3 many_bounce_albedo;
    float eye_lets_in;
    float mean_lets_in;

    // Each of the rest is set only with its layer.
    float clearcoat;
    float clearcoat_roughness;
    vec3 clearcoat_normal;
    vec3 sheen_color;
    float sheen_roughness;
    float anisotropy;
    vec3 grain; // the direction in which anisotropy makes it rougher
    float iridescence;
    float film_ior;
    float film_thickness; // in nanometres
    float diffuse_transmission;
    vec3 diffuse_transmission_color;
    float transmission;
    float ior;
    float thickness; // in the world
    bool is_inside;
};
#endif
