#ifndef READ_SURFACE_GLSL
#define READ_SURFACE_GLSL
// Applies a material and its maps to a point. It uses no varying and takes no derivative.
#include "material/energy.glsl"
#include "material/read_layers.glsl"
#include "texture/bump_map.glsl"

Surface read_surface(const MeshPoint p) {
    Surface s;
    s.position = p.position;
    s.to_eye = p.to_eye;

    float side = seen_side(p.normal, p.facet);
    s.smooth_normal = side * unit(p.normal);
    s.facet_normal = unit(p.facet);
    s.normal = HAS_MAP(MAP_NORMAL) ? side * MAPPED_NORMAL(MAP_NORMAL, p) : s.smooth_normal;
    if (HAS_MAP(MAP_BUMP)) {
        float height = material.maps[MAP_BUMP].strength * p.unit_height * frame.inverse_scale;
        s.normal = bumped_normal(s.normal, p.position_dx, p.position_dy, map_coordinates(MAP_BUMP, p.maps), side * height);
    }

    vec4 tint = surface_tint(p.maps);
    s.alpha = tint.a;
    s.diffuse = CARRIED(material, diffuse) * tint.rgb;
    s.ambient = CARRIED(material, ambient) * tint.rgb;
    vec3 gloss = MAP_COLOR(MAP_SPECULAR, p.maps);
    s.specular = CARRIED(material, specular) * gloss;
    s.reflectivity = material.reflectivity * gloss;
    s.emission = material.emission * MAP_COLOR(MAP_EMISSION, p.maps);

    // One map holds roughness, glossiness or shininess, as the model has it.
    vec4 finish_texel = HAS_MAP(MAP_ROUGHNESS) ? SAMPLE(MAP_ROUGHNESS, p.maps) : vec4(1.0);
    float finish = HAS_MAP(MAP_ROUGHNESS) ? dot(finish_texel, material.maps[MAP_ROUGHNESS].channel) : 1.0;
    float openness = PACKED_VALUE(MAP_OCCLUSION, p.maps, finish_texel);
    s.occlusion = HAS_MAP(MAP_OCCLUSION) ? mix(1.0, openness, material.maps[MAP_OCCLUSION].strength) : 1.0;
    s.shininess = HAS_MAP(MAP_SHININESS) ? max(CARRIED(material, shininess) * finish, 1.0) : CARRIED(material, shininess);
    s.roughness = has_layer(LAYER_GLOSSINESS) ? 1.0 - (1.0 - CARRIED(material, roughness)) * finish : CARRIED(material, roughness) * finish;
    s.roughness = REFLECTION == REFLECTION_GGX ? clamp(s.roughness, MIN_ROUGHNESS, 1.0) : MIN_ROUGHNESS;
    s.metallic = REFLECTION == REFLECTION_GGX ? CARRIED(material, metallic) * saturate(PACKED_VALUE(MAP_METALLIC, p.maps, finish_texel)) : 0.0;
    s.f0 = vec3(CARRIED(material, reflectance));
    s.f90 = 1.0;
    s.favours_faint_lobes = false;
    read_layers(p, side, gloss, s);
    face_eye(s);
    return s;
}
#endif
