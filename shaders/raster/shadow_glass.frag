#version 460
// The shadow pass for glass. It follows glass.vert. A map holds no colour, so a tint only darkens the shadow.
#define POSSIBLE_LAYERS ALL_LAYERS
#define VARYING in
#include "vertex/texture_varyings.glsl"
#include "light/far_side.glsl"
#include "light/shadow_dither.glsl"
#include "material/fresnel.glsl"
#include "texture/cutout.glsl"

layout(location = 7) in vec4 v_normal_and_facing;

void main() {
    MapPoint at = fragment_map_point();
    float facing = saturate(abs(v_normal_and_facing.w));
    float metallic = REFLECTION == REFLECTION_GGX ? material.metallic * MAP_SHARE(MAP_METALLIC, at) : 0.0;
    vec3 color = material.diffuse * surface_tint(at).rgb * material.transmission * MAP_SHARE(MAP_TRANSMISSION, at) * (1.0 - metallic);
    float thickness = material.thickness * MAP_SHARE(MAP_THICKNESS, at) * abs(v_position_proxy.w) * draw.stretch;
    color *= after_absorption(has_layer(LAYER_STATED_THICKNESS) ? thickness : facing * draw.object_radius);
    float passed = luminance(color) * square(1.0 - fresnel_exact(facing, material.ior));
    // A solid turns aside the light that meets it at a slant. We draw no caustic, but do draw the dark rim that this leaves.
    if (has_layer(LAYER_SOLID_GLASS)) passed *= mix(1.0, facing, saturate(2.0 * (material.ior - 1.0)));
    // The samples round differently, so that their mean has more than the dither's five levels.
    float rounding = REFINING ? 0.01 + 0.98 * fract(5.0 * frame.sample_point.y) : 0.5;
    if (lets_light_by(surface_cover(at) * (1.0 - passed), rounding)) discard;
}
