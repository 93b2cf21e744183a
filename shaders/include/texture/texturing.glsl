#ifndef TEXTURING_GLSL
#define TEXTURING_GLSL
// Texture coordinates and lookups. The includer has declared the varyings.
#include "frame/frame.glsl"
#include "material/material.glsl"
#include "texture/projection.glsl"

// Coordinates with (0, 0) at the image's bottom left, and their change from one pixel to the next.
struct Coordinates {
    vec2 uv;
    vec2 dx;
    vec2 dy;
};

Coordinates surface_coordinates() {
    if (PROJECTION == PROJECTION_NONE) return Coordinates(CENTROID_UV ? v_uv_inside.xy / v_uv_inside.z : v_uv, dFdx(v_uv), dFdy(v_uv));
    vec3 p = v_position_proxy.xyz, n = v_normal_proxy;
    uint face = projection_face(p, n);
    vec2 uv = project(p, n, face);
    return Coordinates(uv, projected_step(p + dFdx(p), n + dFdx(n), face, uv), projected_step(p + dFdy(p), n + dFdy(n), face, uv));
}

Coordinates map_coordinates(uint slot, Coordinates at) {
    if (SECOND_UV && material.maps[slot].uses_second_uv > 0.0) at = Coordinates(v_second_uv, dFdx(v_second_uv), dFdy(v_second_uv));
    mat2x3 rows = mat2x3(material.maps[slot].u_row, material.maps[slot].v_row);
    return Coordinates(vec3(at.uv, 1.0) * rows, vec3(at.dx, 0.0) * rows, vec3(at.dy, 0.0) * rows);
}

vec4 sample_at(sampler2D map, Coordinates at) {
    vec2 from_top = vec2(at.uv.x, 1.0 - at.uv.y);
    if (PROJECTION == PROJECTION_NONE && !CENTROID_UV) return REFINING ? texture(map, from_top, frame.texture_bias) : texture(map, from_top);
    vec2 scale = vec2(1.0, -1.0) * (REFINING ? exp2(frame.texture_bias) : 1.0);
    return textureGrad(map, from_top, at.dx * scale, at.dy * scale);
}

#define SAMPLE(map, slot, at) sample_at(map, map_coordinates(slot, at))
#define SAMPLE_VALUE(map, slot, at) dot(SAMPLE(map, slot, at), material.maps[slot].channel)

// log2 of the longer of the two texel gradients.
float mip_level_in(vec2 size, Coordinates at) { return log2(max(max(length(at.dx * size), length(at.dy * size)), 1.0)); }

#define MIP_LEVEL(map, slot, at) mip_level_in(vec2(textureSize(map, 0)), map_coordinates(slot, at))

// Of the diffuse map, or without one, of a map 1024 texels wide.
float mip_level(Coordinates at) {
    return HAS_MAP(MAP_DIFFUSE) ? MIP_LEVEL(diffuse_map, MAP_DIFFUSE, at) : mip_level_in(vec2(1024.0), at);
}

// The diffuse map and the vertex colour, with the surface's opacity in alpha.
vec4 surface_tint(Coordinates at) {
    vec4 tint = VERTEX_COLORS ? v_color : vec4(1.0);
    if (HAS_MAP(MAP_DIFFUSE)) tint *= SAMPLE(diffuse_map, MAP_DIFFUSE, at);
    if (HAS_MAP(MAP_OPACITY)) tint.a *= SAMPLE_VALUE(opacity_map, MAP_OPACITY, at);
    return vec4(tint.rgb, ALPHA == ALPHA_OPAQUE ? 1.0 : tint.a * material.opacity);
}
#endif
