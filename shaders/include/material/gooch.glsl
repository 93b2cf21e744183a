#ifndef GOOCH_GLSL
#define GOOCH_GLSL
// Gooch shading: from a cool tone to a warm one by (1 + N.L) / 2, so that form shows even in the shade.
#include "material/reflection.glsl"

vec3 gooch(Surface s, vec3 l, float visibility) {
    vec3 cool = vec3(0.0, 0.0, 0.4) + 0.2 * s.diffuse;
    vec3 warm = vec3(0.4, 0.4, 0.0) + 0.6 * s.diffuse;
    float facing = dot(s.normal, l);
    facing = mix(min(facing, 0.0), facing, visibility);
    return mix(cool, warm, 0.5 + 0.5 * facing) + glossy_reflection(s, l) * visibility;
}
#endif
