#version 460
// What a pixel's centre meets, with no light: for the passes of a dataset.
#define VARYING in
#include "vertex/varyings.glsl"
#include "vertex/fragment_point.glsl"
#include "material/read_surface.glsl"
#include "view/tone_map.glsl"

layout(location = 0) out vec4 out_normal_and_depth;
layout(location = 1) out vec4 out_albedo;
layout(location = 2) out uvec2 out_source; // the vertex, and the instance counted from 1

const float LEAST_BLENDED_OPACITY = 0.5;

// From the maps' first level. The others hold a share of cover, which would put a surface where it has a hole.
float opacity_at_centre(MapPoint at) {
    at.first.dx = at.first.dy = at.second.dx = at.second.dy = vec2(0.0);
    return surface_tint(at).a;
}

// The face's normal on the side that the rasterizer drew. Rounding can turn a sliver at an outline over, and then that
// is not the side which faces the eye. Position over w is linear on the screen, so its slopes hold however steep.
vec3 facet_as_drawn(const MeshPoint p) {
    float over_w = gl_FragCoord.w;
    vec3 along_x = dFdx(p.position * over_w) - p.position * dFdx(over_w);
    vec3 along_y = dFdy(p.position * over_w) - p.position * dFdy(over_w);
    float scale = frame.inverse_scale / over_w;
    return dot(cross(along_y * scale, along_x * scale), p.facet) < 0.0 ? -p.facet : p.facet;
}

void main() {
    MeshPoint point = fragment_point();
    if (TOPOLOGY == TOPOLOGY_TRIANGLES) point.facet = facet_as_drawn(point);
    if (SHADING == SHADING_FLAT) point.normal = point.facet;
    Surface s = read_surface(point);
    float opacity = ALPHA == ALPHA_OPAQUE ? 1.0 : opacity_at_centre(point.maps);
    out_normal_and_depth = vec4(s.normal, dot(s.position, frame.forward));
    out_albedo = vec4(encode(s.diffuse, 1.0, 1.0), ALPHA == ALPHA_BLEND ? opacity : 1.0);
    out_source = v_source + uvec2(0u, 1u);
    if (ALPHA == ALPHA_CUTOUT && opacity + 1e-6 < material.cutoff) discard;
    if (ALPHA == ALPHA_BLEND && opacity < LEAST_BLENDED_OPACITY) discard;
}
