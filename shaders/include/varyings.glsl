#ifndef VARYINGS_GLSL
#define VARYINGS_GLSL
// What mesh.vert hands to the fragment stage. The includer defines VARYING as `out` or `in`.
#include "common.glsl"

// Under MSAA a pixel's centre may lie outside a thin triangle, where a normal could flip: hence centroid.
// What we take derivatives of must do without.
layout(location = 0) VARYING vec3 v_from_eye;
layout(location = 1) centroid VARYING vec3 v_normal_world;
layout(location = 2) VARYING vec2 v_uv;
layout(location = 3) VARYING vec2 v_second_uv;
layout(location = 4) centroid VARYING vec4 v_color;
layout(location = 5) VARYING vec4 v_position_proxy; // w: the length in the world of the object's unit height
layout(location = 6) VARYING vec3 v_normal_proxy;
// Gouraud shading. Lights with shadows stay apart, two to a vec4, so that each can be shadowed per fragment.
layout(location = 7) centroid VARYING vec3 v_plain_diffuse;
layout(location = 8) centroid VARYING vec3 v_plain_specular;
layout(location = 9) centroid VARYING vec4 v_shadowed_terms[MAX_SHADOWS / 2];
#endif
