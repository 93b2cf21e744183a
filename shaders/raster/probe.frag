#version 460
// Reports what the forward pass knows about a pixel.
#define POSSIBLE_LAYERS ALL_LAYERS
#define VARYING in
#include "vertex/varyings.glsl"
#include "texture/cutout.glsl"
#include "vertex/fragment_point.glsl"
#include "material/read_surface.glsl"
#include "light/shade.glsl"

layout(location = 0) out vec4 out_color; // alpha is 1 wherever there is a surface
layout(location = 1) out vec4 out_position_and_material;
layout(location = 2) out vec4 out_normal_and_level;
layout(location = 3) out vec4 out_uv;

void main() {
    MeshPoint point = fragment_point();
    MapPoint at = point.maps;
    Surface s = read_surface(point);
    out_color = vec4(shade(s).rgb, 1.0);
    out_position_and_material = vec4(frame.eye + s.position, material.index);
    out_normal_and_level = vec4(s.normal, mip_level(at));
    out_uv = vec4(at.first.uv, 0.0, 0.0);
    if (ALPHA == ALPHA_CUTOUT && covered_samples(s.alpha, at) == 0u) discard;
    if (ALPHA == ALPHA_BLEND && s.alpha < 0.01) discard;
}
