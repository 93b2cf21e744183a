#ifndef FORWARD_GLSL
#define FORWARD_GLSL
// The forward pass: one surface, all its lights.
#define VARYING in
#include "vertex/varyings.glsl"
#include "texture/cutout.glsl"
#include "view/inspect.glsl"
#include "material/read_surface.glsl"
#include "light/shade.glsl"
#include "view/tone_map.glsl"

layout(location = 0) out vec4 out_color;

// Writes the colour, and returns a bit for each of the pixel's samples that gets it.
uint draw_surface() {
    Coordinates at = surface_coordinates();
    Surface s = read_surface(at);
    vec3 color;
    if (VIEW == VIEW_SHADED) color = shade(s);
    else color = inspect(s, at);
    color = encode(color, frame.exposure, frame.gamma);
    out_color = ALPHA == ALPHA_BLEND ? vec4(color, 1.0) * s.alpha : vec4(color, 1.0);
    return ALPHA == ALPHA_CUTOUT ? covered_samples(s.alpha, at) : ~0u;
}
#endif
