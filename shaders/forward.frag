#version 460
// The forward pass: one surface, all its lights.
#define VARYING in
#include "varyings.glsl"
#include "inspect.glsl"
#include "read_surface.glsl"
#include "shade.glsl"
#include "tone_map.glsl"

layout(location = 0) out vec4 out_color;

void main() {
    Coordinates at = surface_coordinates();
    Surface s = read_surface(at);
    vec3 color;
    if (VIEW == VIEW_SHADED) color = shade(s);
    else color = inspect(s, at);
    color = encode(color, frame.exposure, frame.gamma);
    out_color = ALPHA == ALPHA_BLEND ? vec4(color, 1.0) * s.alpha : vec4(color, 1.0);
    // Last, because derivatives are undefined once a neighbour has been discarded.
    if (ALPHA == ALPHA_CUTOUT && s.alpha < material.cutoff) discard;
}
