#ifndef READ_LAYERS_GLSL
#define READ_LAYERS_GLSL
// The part of a Surface that glTF's extensions add.
#include "material/charlie.glsl"
#include "material/microfacet.glsl"
#include "texture/normal_map.glsl"

// At 1 exactly, every microfacet would send light the same way, and a refracted direction would name none.
const float MIN_IOR = 1.001;

// The map's red and green are a direction along the tangents, and its blue a strength.
void read_anisotropy(const MeshPoint p, inout Surface s) {
    vec3 texel = HAS_MAP(MAP_ANISOTROPY) ? SAMPLE(MAP_ANISOTROPY, p.maps).rgb : vec3(1.0, 0.5, 1.0);
    s.anisotropy = material.anisotropy * saturate(texel.b);
    vec2 turn = material.anisotropy_turn;
    vec2 way = mat2(turn.x, turn.y, -turn.y, turn.x) * (2.0 * texel.rg - 1.0);
    Coordinates at = p.maps.first;
    if (HAS_MAP(MAP_NORMAL)) at = map_coordinates(MAP_NORMAL, p.maps);
    else if (HAS_MAP(MAP_ANISOTROPY)) at = map_coordinates(MAP_ANISOTROPY, p.maps);
    vec3 n = unit(p.normal);
    mat2x3 along = tangents(p, n, at);
    // With no coordinates, u runs around the vertical.
    vec3 level = unit(vec3(n.z, 0.0, -n.x));
    if (along[0] == vec3(0.0)) along = mat2x3(level, cross(n, level));
    s.grain = across(s.normal, along * way);
    if (abs(dot(s.grain, s.normal)) > 1e-3 || dot(s.grain, s.grain) < 0.5) s.grain = frame_around(s.normal)[0];
}

void read_layers(const MeshPoint p, float side, vec3 specular_texel, inout Surface s) {
    if (has_layer(LAYER_SPECULAR | LAYER_GLOSSINESS)) {
        s.f90 = material.specular_factor * MAP_SHARE(MAP_SPECULAR_FACTOR, p.maps);
        s.f0 = clamp(s.f0 * material.specular_color * specular_texel, 0.0, 1.0) * s.f90;
    }
    if (has_layer(LAYER_CLEARCOAT)) {
        s.clearcoat = material.clearcoat * MAP_SHARE(MAP_CLEARCOAT, p.maps);
        s.clearcoat_roughness = max(material.clearcoat_roughness * MAP_SHARE(MAP_CLEARCOAT_ROUGHNESS, p.maps), MIN_ROUGHNESS);
        s.clearcoat_normal = HAS_MAP(MAP_CLEARCOAT_NORMAL) ? side * MAPPED_NORMAL(MAP_CLEARCOAT_NORMAL, p) : s.smooth_normal;
    }
    if (has_layer(LAYER_SHEEN)) {
        s.sheen_color = clamp(material.sheen_color * MAP_COLOR(MAP_SHEEN_COLOR, p.maps), 0.0, 1.0);
        s.sheen_roughness = max(material.sheen_roughness * MAP_SHARE(MAP_SHEEN_ROUGHNESS, p.maps), MIN_SHEEN_ROUGHNESS);
    }
    if (has_layer(LAYER_ANISOTROPY)) read_anisotropy(p, s);
    if (has_layer(LAYER_IRIDESCENCE)) {
        s.film_ior = material.film_ior;
        s.film_thickness = mix(material.film_thickness.x, material.film_thickness.y, MAP_SHARE(MAP_IRIDESCENCE_THICKNESS, p.maps));
        s.iridescence = s.film_thickness > 0.0 ? material.iridescence * MAP_SHARE(MAP_IRIDESCENCE, p.maps) : 0.0;
    }
    if (has_layer(LAYER_DIFFUSE_TRANSMISSION)) {
        s.diffuse_transmission = material.diffuse_transmission * MAP_SHARE(MAP_DIFFUSE_TRANSMISSION, p.maps);
        s.diffuse_transmission_color = material.diffuse_transmission_color * MAP_COLOR(MAP_DIFFUSE_TRANSMISSION_COLOR, p.maps);
    }
    s.transmission = is_glass() ? material.transmission * MAP_SHARE(MAP_TRANSMISSION, p.maps) : 0.0;
    s.ior = max(material.ior, MIN_IOR);
    s.is_inside = has_layer(LAYER_SOLID_GLASS) && p.is_inside;
    s.thickness = 0.0;
    if (has_layer(LAYER_STATED_THICKNESS)) {
        s.thickness = material.thickness * MAP_SHARE(MAP_THICKNESS, p.maps) * abs(p.unit_height) * p.stretch;
    }
}
#endif
