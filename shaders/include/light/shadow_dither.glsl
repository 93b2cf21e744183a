#ifndef SHADOW_DITHER_GLSL
#define SHADOW_DITHER_GLSL
// A partial shadow is a 2 x 2 dither in the map, which the lookup's filter averages.

// Whether this texel is left open by a caster that stops this share of the light. `rounding` is from 0 to 1.
bool lets_light_by(float coverage, float rounding) {
    uvec2 cell = uvec2(gl_FragCoord.xy) & 1u;
    return coverage < (float(2u * (cell.x ^ cell.y) + cell.y) + rounding) / 4.0;
}
#endif
