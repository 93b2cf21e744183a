#ifndef FORWARD_GLSL
#define FORWARD_GLSL
// The forward pass: one surface, all its lights.
#define VARYING in
#include "vertex/varyings.glsl"
#include "texture/cutout.glsl"
#include "vertex/fragment_point.glsl"
#include "view/inspect.glsl"
#include "material/read_surface.glsl"
#include "light/shade.glsl"
#include "view/peeling.glsl"
#include "view/tone_map.glsl"

layout(location = 0) out vec4 out_color;

// Writes the colour, and returns a bit for each of the pixel's samples that gets it.
uint draw_surface() {
    MeshPoint point = fragment_point();
    Surface s = read_surface(point);
    vec4 color = VIEW == VIEW_SHADED ? shade(s) : vec4(inspect(s, point.maps), 1.0);
    out_color = vec4(encode(color.rgb, CARRIED(frame, exposure), frame.gamma), color.a) * (ALPHA == ALPHA_BLEND ? s.alpha : 1.0);
    return ALPHA == ALPHA_CUTOUT ? covered_samples(s.alpha, point.maps) : ~0u;
}

// For a surface that covers all of a pixel's samples or none.
void draw_or_discard() {
    uint covered = draw_surface();
    // Last, because derivatives are undefined once a neighbour has been discarded.
    if (ALPHA == ALPHA_CUTOUT && covered == 0u) discard;
    if (PEELING && gl_FragCoord.z < limiting_depth()) discard;
}
#endif
