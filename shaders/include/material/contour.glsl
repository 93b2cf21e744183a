#ifndef CONTOUR_GLSL
#define CONTOUR_GLSL
// The ink line where a surface turns away from the eye.
#include "frame/frame.glsl"

// Near an outline (N.V)^2 grows in step with the distance from it, which gives a line of even width
// and leaves flat ground alone. Takes that and its change from pixel to pixel; returns 0 on the line and 1 off it.
float contour(float turned, vec2 change) {
    float pixels_inside = turned / max(length(change), 1e-9);
    return turned > 0.3 ? 1.0 : smoothstep(1.2 * frame.line_width - 0.5, 1.2 * frame.line_width + 0.5, pixels_inside);
}
#endif
