#ifndef TRACE_FILM_GLSL
#define TRACE_FILM_GLSL
// Descriptor set 1 of the passes that work on pixels. Each names the plain images as it uses them.
#include "trace/bindings.glsl"

layout(local_size_x = TILE_SIDE, local_size_y = TILE_SIDE) in;
layout(set = 1, binding = 0, rgba32f) uniform image2DArray guides;

// The layers of the guides, for the first surface and again from GUIDE_LATER on.
const uint GUIDE_ALBEDO = 0u; // times its weight, which is in alpha
const uint GUIDE_SHAPE = 1u; // the normal, and the distance or, in the later one, the first surface's gloss

// This thread's pixel in the rows of the dispatch, if it has one.
bool take_pixel(out ivec2 pixel) {
    pixel = ivec2(gl_GlobalInvocationID.xy + uvec2(0u, wave.first_row));
    return gl_GlobalInvocationID.x < trace.width && gl_GlobalInvocationID.y < wave.row_count;
}

vec4 guide(ivec2 pixel, uint layer) { return imageLoad(guides, ivec3(pixel, layer)); }

// What a channel is divided by while it is filtered, so that textures stay sharp. Near black, noise would be magnified.
vec3 channel_albedo(ivec2 pixel) {
    const float LEAST = 0.02, LEAST_LATER = 0.06;
    if (wave.channel == CHANNEL_PAGE) return vec3(1.0);
    if (wave.channel != CHANNEL_GLOSSY) return guide(pixel, GUIDE_ALBEDO).rgb + LEAST;
    vec4 later = guide(pixel, GUIDE_LATER + GUIDE_ALBEDO);
    return (later.a > 0.0 ? later.rgb / later.a + LEAST_LATER : vec3(1.0)) * (guide(pixel, GUIDE_LATER + GUIDE_SHAPE).w + LEAST);
}

// What is brighter is left out of the filter, or a glint's great variance would spread it into a halo.
float filtered_share(vec3 light, vec3 albedo) {
    const float BRIGHTEST = 1.5;
    return wave.channel == CHANNEL_PAGE ? 1.0 : min(BRIGHTEST * trace.white * max(greatest(albedo), 1.0) / max(greatest(light), 1e-18), 1.0);
}
#endif
