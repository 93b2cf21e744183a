#ifndef TEXTURING_GLSL
#define TEXTURING_GLSL
// Texture coordinates and lookups. All gradients are stated, so any kind of shader can read a map.
#include "frame/frame.glsl"
#include "material/material.glsl"

// Coordinates with (0, 0) at the image's bottom left, and their change from one pixel to the next.
struct Coordinates {
    vec2 uv;
    vec2 dx;
    vec2 dy;
};

// Where a point lies in a material's maps, and its vertex colour.
struct MapPoint {
    Coordinates first;
    Coordinates second;
    vec4 color;
};

Coordinates map_coordinates(uint slot, MapPoint point) {
    Coordinates at = point.first;
    if (SECOND_UV && material.maps[slot].uses_second_uv > 0.0) at = point.second;
    if ((MOVED_MAPS & (1u << slot)) == 0u) return at;
    mat2x3 rows = mat2x3(material.maps[slot].u_row, material.maps[slot].v_row);
    return Coordinates(vec3(at.uv, 1.0) * rows, vec3(at.dx, 0.0) * rows, vec3(at.dy, 0.0) * rows);
}

vec4 sample_at(texture2D image, sampler filtering, Coordinates at) {
    vec2 scale = vec2(1.0, -1.0) * (REFINING ? exp2(frame.texture_bias) : 1.0);
    return textureGrad(sampler2D(image, filtering), vec2(at.uv.x, 1.0 - at.uv.y), at.dx * scale, at.dy * scale);
}

vec2 map_size(texture2D image, sampler filtering) { return vec2(textureSize(sampler2D(image, filtering), 0)); }

#define SAMPLE(slot, point) sample_at(MAP(slot), map_coordinates(slot, point))
// What a map multiplies its factor by, which is 1 where there is none.
#define MAP_COLOR(slot, point) (HAS_MAP(slot) ? SAMPLE(slot, point).rgb : vec3(1.0))
#define MAP_VALUE(slot, point) (HAS_MAP(slot) ? dot(SAMPLE(slot, point), material.maps[slot].channel) : 1.0)
// The same for a map that may be packed with the roughness map, whose texel has been read.
#define PACKED_VALUE(slot, point, texel) ((PACKED_MAPS & (1u << slot)) != 0u ? dot(texel, material.maps[slot].channel) : MAP_VALUE(slot, point))
// The same for a share, which an image of floats could take out of range.
#define MAP_SHARE(slot, point) saturate(MAP_VALUE(slot, point))

// log2 of the longer of the two texel gradients.
float mip_level_in(vec2 size, Coordinates at) { return log2(max(max(length(at.dx * size), length(at.dy * size)), 1.0)); }

#define MIP_LEVEL(slot, point) mip_level_in(map_size(MAP(slot)), map_coordinates(slot, point))

// Of the diffuse map, or without one, of a map 1024 texels wide.
float mip_level(MapPoint point) {
    return HAS_MAP(MAP_DIFFUSE) ? MIP_LEVEL(MAP_DIFFUSE, point) : mip_level_in(vec2(1024.0), point.first);
}

// The diffuse map and the vertex colour, with the surface's opacity in alpha.
vec4 surface_tint(MapPoint point) {
    vec4 tint = point.color;
    if (HAS_MAP(MAP_DIFFUSE)) tint *= SAMPLE(MAP_DIFFUSE, point);
    tint.a *= MAP_VALUE(MAP_OPACITY, point);
    return vec4(tint.rgb, ALPHA == ALPHA_OPAQUE ? 1.0 : tint.a * material.opacity);
}
#endif
