#ifndef LATE_LIGHT_GLSL
#define LATE_LIGHT_GLSL
// The light of a surface that store_surface.frag has stored.
#extension GL_EXT_samplerless_texture_functions : require
#define CARRIES_UNIFORMS
#include "frame/frame.glsl"
// What cannot occur here is left out, for a driver to parse less.
#define MAPS 0u
#define MIRROR false
float view_depth;
#define VIEW_DEPTH_OF_POINT view_depth
#include "material/read_surface.glsl"
#include "light/shade.glsl"
#include "view/stored_surface.glsl"
#include "view/tone_map.glsl"

layout(location = 0) flat in mat4 v_eye_from_pixel;
layout(location = 4) flat in vec2 v_tag_and_gap;
layout(location = 0) out vec4 out_color;

vec4 late_color(vec2 pixel, float depth, vec3 normal, vec3 tint) {
    vec4 place = v_eye_from_pixel * vec4(pixel, depth, 1.0);
    view_depth = 1.0 / place.w;
    MeshPoint point;
    point.position = place.xyz * view_depth;
    point.to_eye = toward_eye(point.position);
    point.normal = point.facet = normal;
    point.is_inside = false;
    point.maps.color = vec4(tint, 1.0);
    return vec4(encode(shade(read_surface(point)).rgb, CARRIED(frame, exposure), frame.gamma), 1.0);
}
#endif
