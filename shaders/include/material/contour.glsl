#ifndef CONTOUR_GLSL
#define CONTOUR_GLSL
// The ink line where a surface turns away from the eye.
#include "frame/frame.glsl"

// Near an outline (N.V)^2 grows in step with the distance from it, which gives a line of even width
// and leaves flat ground alone. Returns 0 on the line and 1 off it.
float contour(vec3 n, vec3 v) {
    float turned = square(dot(n, v));
    float pixels_inside = turned / max(length(vec2(dFdx(turned), dFdy(turned))), 1e-9);
    return turned > 0.3 ? 1.0 : smoothstep(1.2 * frame.line_width - 0.5, 1.2 * frame.line_width + 0.5, pixels_inside);
}
#endif
