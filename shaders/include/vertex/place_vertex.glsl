#ifndef PLACE_VERTEX_GLSL
#define PLACE_VERTEX_GLSL
// Places a vertex of a triangle, line or point, and passes on what its maps need.
#include "frame/draw.glsl"
#include "frame/frame.glsl"
#include "vertex/directions.glsl"
#include "vertex/line.glsl"
#include "material/material.glsl"
#include "vertex/texture_varyings.glsl"

layout(location = 5) in vec2 uv;
layout(location = 6) in vec2 second_uv;
layout(location = 7) in vec4 color;

// Depth peeling finds a fragment again, in another pipeline, by its exact depth.
invariant gl_Position;

// lavapipe rounds corners to a 256th of a pixel to find the pixels that a triangle covers, but interpolates
// between the unrounded ones, so a pixel can lie beyond a face, by much if that is edge-on. Rounding first prevents it.
vec4 on_subpixel_grid(vec4 clip) {
    vec2 steps = 128.0 * round(1.0 / frame.inverse_size);
    return clip.w > 0.0 ? vec4(round(clip.xy / clip.w * steps) / steps * clip.w, clip.zw) : clip;
}

void place_vertex(out vec3 from_eye, out vec3 normal) {
    vec3 position = to_world(vec4(position_object, 1.0));
    from_eye = position - frame.eye;
    vec4 clip;
    if (TOPOLOGY == TOPOLOGY_LINES) {
        // A line has no normal and no coordinates. lines.rs sends these in their place.
        vec3 other_end_object = normal_object;
        float side = uv.x;
        clip = line_corner(from_eye, other_end_object, side);
        normal = -frame.forward;
    } else {
        clip = frame.clip_from_eye * vec4(from_eye, 1.0);
        if (VIEW == VIEW_GBUFFER) clip = on_subpixel_grid(clip);
        normal = normal_to_world(normal_object);
    }
    gl_Position = SHADOW_PASS ? draw.light_clip_from_world * vec4(position, 1.0) : clip;
    if (TOPOLOGY == TOPOLOGY_POINTS) gl_PointSize = draw.point_size;

    bool has_grain = (LAYERS & LAYER_ANISOTROPY) != 0u, has_thickness = (LAYERS & LAYER_STATED_THICKNESS) != 0u;
    v_uv = has_grain || MAPS != 0u || VIEW != VIEW_SHADED ? uv : vec2(0.0);
    if (CENTROID_UV) v_uv_inside = vec3(uv, 1.0);
#ifndef HAS_NO_CUTOUT
    if (ALPHA == ALPHA_CUTOUT || VIEW == VIEW_GBUFFER) v_source = uvec2(gl_VertexIndex, gl_InstanceIndex);
#endif
    if (SECOND_UV) v_second_uv = second_uv;
    if (VERTEX_COLORS) v_color = color;
    if (has_thickness || PROJECTION != PROJECTION_NONE || HAS_MAP(MAP_BUMP)) {
        mat3x4 proxy_rows = mat3x4(draw.proxy_from_object[0], draw.proxy_from_object[1], draw.proxy_from_object[2]);
        v_position_proxy = vec4(vec4(position_object, 1.0) * proxy_rows, dot(to_world(vec4(normal_object, 0.0)), normal));
        v_normal_proxy = vec4(normal_object, 0.0) * proxy_rows;
    }
}
#endif
