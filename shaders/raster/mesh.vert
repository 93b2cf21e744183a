#version 460
// The vertex stage of the forward pass. Under Gouraud shading it also lights the vertex.
#define VARYING out
#include "light/gouraud.glsl"
#include "vertex/place_vertex.glsl"
#include "vertex/varyings.glsl"

layout(location = 8) in vec4 tangent_object;

#ifndef CARRIES_UNIFORMS
void light_vertex(vec3 position, vec3 normal, vec3 to_eye) {
    vec4 pairs[MAX_SHADOWS / 2] = vec4[](vec4(0.0), vec4(0.0), vec4(0.0), vec4(0.0));
    for (uint i = 0u; i < SHADOWED_LIGHTS; i++) {
        vec2 terms = gouraud_terms(i, position, normal, to_eye);
        pairs[i / 2u] += i % 2u == 0u ? vec4(terms, 0.0, 0.0) : vec4(0.0, 0.0, terms);
    }
    v_shadowed_terms = pairs;
    vec3 diffuse = vec3(0.0), specular = vec3(0.0);
    for (uint i = SHADOWED_LIGHTS; i < SHADOWED_LIGHTS + PLAIN_LIGHTS; i++) {
        vec2 terms = gouraud_terms(i, position, normal, to_eye);
        diffuse += frame.lights[i].diffuse * terms.x;
        specular += frame.lights[i].specular * terms.y;
    }
    v_plain_diffuse = diffuse;
    v_plain_specular = specular;
}
#endif

void main() {
    vec3 from_eye, normal;
    place_vertex(from_eye, normal);
    v_from_eye = from_eye;
    if (SEALS_CORNERS) v_from_eye_inside = vec4(from_eye, 1.0);
    v_normal_world = normal;
    if (STORED_TANGENTS) v_tangent_world = tangent_to_world(tangent_object);
#ifdef CARRIES_UNIFORMS
    carry_uniforms();
#else
    if (SHADING == SHADING_GOURAUD) light_vertex(from_eye, normal * draw.side, toward_eye(from_eye));
#endif
}
