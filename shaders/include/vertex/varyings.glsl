#ifndef VARYINGS_GLSL
#define VARYINGS_GLSL
// What mesh.vert hands to the fragment stage. The includer defines VARYING as `out` or `in`.
#include "frame/common.glsl"
#include "vertex/texture_varyings.glsl"

layout(location = 2) centroid VARYING vec4 v_from_eye_inside; // w is as the z of v_uv_inside
layout(location = 7) VARYING vec3 v_from_eye;
layout(location = 8) centroid VARYING vec3 v_normal_world; // outside a thin triangle it could flip
layout(location = 9) centroid VARYING vec4 v_tangent_world;
#ifndef CARRIES_UNIFORMS
// Gouraud shading. Lights with shadows stay apart, two to a vec4, so that each can be shadowed per fragment.
layout(location = 10) centroid VARYING vec3 v_plain_diffuse;
layout(location = 11) centroid VARYING vec3 v_plain_specular;
layout(location = 12) centroid VARYING vec4 v_shadowed_terms[MAX_SHADOWS / 2];
#endif
#endif
