#ifndef READ_SURFACE_GLSL
#define READ_SURFACE_GLSL
// Gathers the varyings and the material's maps into a Surface.
#include "texture/bump_map.glsl"
#include "material/microfacet.glsl"
#include "texture/normal_map.glsl"
#include "material/surface.glsl"

Surface read_surface(Coordinates at) {
    Surface s;
    s.position = v_from_eye;
    s.to_eye = toward_eye(v_from_eye);

    // The screen's y runs down, so this order of the product faces the eye.
    vec3 p_dx = dFdx(v_from_eye) * frame.inverse_scale, p_dy = dFdy(v_from_eye) * frame.inverse_scale;
    vec3 facet = TOPOLOGY == TOPOLOGY_TRIANGLES ? cross(p_dy, p_dx) : s.to_eye;
    // Files lie about winding, so the side that we see is judged by the normal itself.
    float side = SHADING != SHADING_FLAT && dot(v_normal_world, facet) < 0.0 ? -1.0 : 1.0;
    s.smooth_normal = unit(SHADING == SHADING_FLAT ? facet : v_normal_world * side);
    s.normal = s.smooth_normal;
    if (SOFT_SHADOW_TAPS > 0u) s.facet_normal = unit(facet);
    if (HAS_MAP(MAP_NORMAL)) s.normal = side * mapped_normal(side * s.normal, p_dx, p_dy, map_coordinates(MAP_NORMAL, at));
    if (HAS_MAP(MAP_BUMP)) {
        float height = material.maps[MAP_BUMP].strength * v_position_proxy.w * frame.inverse_scale;
        s.normal = bumped_normal(s.normal, p_dx, p_dy, map_coordinates(MAP_BUMP, at), side * height);
    }

    vec4 tint = surface_tint(at);
    s.alpha = tint.a;
    s.diffuse = material.diffuse * tint.rgb;
    s.ambient = material.ambient * tint.rgb;
    vec3 gloss = vec3(1.0);
    if (HAS_MAP(MAP_SPECULAR)) gloss = SAMPLE(specular_map, MAP_SPECULAR, at).rgb;
    s.specular = material.specular * gloss;
    s.shininess = material.shininess;
    if (HAS_MAP(MAP_SHININESS)) s.shininess = max(s.shininess * SAMPLE_VALUE(shininess_map, MAP_SHININESS, at), 1.0);
    s.reflectivity = material.reflectivity * gloss;
    s.emission = material.emission;
    if (HAS_MAP(MAP_EMISSION)) s.emission *= SAMPLE(emission_map, MAP_EMISSION, at).rgb;
    s.roughness = material.roughness;
    if (HAS_MAP(MAP_ROUGHNESS)) s.roughness *= SAMPLE_VALUE(roughness_map, MAP_ROUGHNESS, at);
    s.roughness = max(s.roughness, MIN_ROUGHNESS);
    s.metallic = material.metallic;
    if (HAS_MAP(MAP_METALLIC)) s.metallic *= SAMPLE_VALUE(metallic_map, MAP_METALLIC, at);
    s.occlusion = 1.0;
    if (HAS_MAP(MAP_OCCLUSION)) s.occlusion = mix(1.0, SAMPLE_VALUE(occlusion_map, MAP_OCCLUSION, at), material.maps[MAP_OCCLUSION].strength);
    return s;
}
#endif
