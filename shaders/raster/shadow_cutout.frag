#version 460
// The shadow pass for surfaces that let light through. It follows coverage.vert.
#define VARYING in
#include "vertex/texture_varyings.glsl"
#include "texture/cutout.glsl"

void main() {
    Coordinates at = surface_coordinates();
    float coverage = surface_tint(at).a;
    if (ALPHA == ALPHA_CUTOUT) coverage = float(covered_samples(coverage, at));
    // Glass gathers its light into caustics, which we do not draw; half a shadow stands in for both.
    if (TRANSMISSION) coverage *= 1.0 - 0.5 * material.transmission;
    // A 2 x 2 dither, which the lookup's filter averages into a partial shadow.
    uvec2 cell = uvec2(gl_FragCoord.xy) & 1u;
    if (coverage < (float(2u * (cell.x ^ cell.y) + cell.y) + 0.5) / 4.0) discard;
}
