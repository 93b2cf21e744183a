#ifndef CUTOUT_GLSL
#define CUTOUT_GLSL
// How much of a pixel a cut-out covers. A map's first level holds opacity, which is held against the cutoff.
// Its other levels hold the share of texels that pass, so thin parts keep their cover however small they are.
#include "vertex/fragment_maps.glsl"

// A number from 0 to 1 that is well spread over neighbouring pixels, and unrelated between layers.
float cutout_noise(uint salt) {
    uint hash = (v_source.x + 7919u * v_source.y + salt) * 0x9e3779b9u;
    hash = (hash ^ (hash >> 15u)) * 0x85ebca6bu;
    vec2 shift = vec2((hash >> 8u) & 255u, (hash >> 16u) & 255u);
    // Layers that shared a pattern would hide behind one another, so it is also mirrored and turned.
    vec2 pixel = picture_pixel(gl_FragCoord.xy);
    if ((hash & 0x1000000u) != 0u) pixel = pixel.yx;
    if ((hash & 0x2000000u) == 0u) pixel.x = 16384.0 - pixel.x;
    return fract(pixel_noise(pixel + shift) + (REFINING ? frame.sample_point.x : 0.0));
}

// A bit for each of the pixel's samples that is covered. `alpha` is that of surface_tint().
uint covered_samples(float alpha, MapPoint at) {
    float minified = 0.0;
    if (HAS_MAP(MAP_OPACITY)) minified = MIP_LEVEL(MAP_OPACITY, at);
    else if (HAS_MAP(MAP_DIFFUSE)) minified = MIP_LEVEL(MAP_DIFFUSE, at);
    minified = max(material.mask_has_mips * saturate(minified + (REFINING ? frame.texture_bias : 0.0)), material.mask_is_shrunk);

    // Near by, the edge is a ramp one pixel wide.
    float change = max(max(abs(dFdx(alpha)), abs(dFdy(alpha))), 1e-6);
    float near_cover = saturate(0.5 + (alpha - material.cutoff + 1e-6) / change);
    float factor = material.opacity * at.color.a;
    float far_cover = material.cutoff <= 0.0 ? 1.0 : step(material.cutoff, factor) * alpha / max(factor, 1e-6);
    // Rounding by chance keeps the mean of a cover that is finer than the samples.
    float rounding = mix(0.5, 0.001 + 0.998 * cutout_noise(0u), minified);
    uint count = min(uint(mix(near_cover, far_cover, minified) * float(PIXEL_SAMPLES) + rounding), PIXEL_SAMPLES);
    if (PIXEL_SAMPLES == 1u) return count;
    // Far layers take their samples by chance, so that they add up. Near by, two triangles must agree along their edge.
    uint bits = (1u << count) - 1u, first = minified > 0.0 ? uint(cutout_noise(0x5bd1u) * float(PIXEL_SAMPLES)) : 0u;
    return count == PIXEL_SAMPLES ? ~0u : bits << first | bits >> ((PIXEL_SAMPLES - first) % PIXEL_SAMPLES);
}

// From 0 to 1, in a pass that has one sample a pixel.
float surface_cover(MapPoint at) {
    float opacity = surface_tint(at).a;
    return ALPHA == ALPHA_CUTOUT ? float(covered_samples(opacity, at)) : opacity;
}
#endif
