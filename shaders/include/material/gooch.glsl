#ifndef GOOCH_GLSL
#define GOOCH_GLSL
// Gooch shading: from a cool tone to a warm one by (1 + N.L) / 2, so that form shows even in the shade.
#include "lobe/highlight.glsl"

vec3 gooch(const Surface s, vec3 l, float visibility) {
    vec3 cool = vec3(0.0, 0.0, 0.4) + 0.2 * s.diffuse;
    vec3 warm = vec3(0.4, 0.4, 0.0) + 0.6 * s.diffuse;
    float facing = dot(s.normal, l);
    facing = mix(min(facing, 0.0), facing, visibility);
    return mix(cool, warm, 0.5 + 0.5 * facing) + highlight_value(s, l) * visibility;
}
#endif
