#ifndef CASCADES_GLSL
#define CASCADES_GLSL
// Choosing among a parallel light's maps. Level 0 is the whole map, and each further one is a finer square of it.
// src/render/cascades.rs fits them.
#include "frame/frame.glsl"

// Over this much of a level, and this share of its map's width, a cascade fades into the next coarser one.
const float LEVEL_FADE = 0.2;
const float SIDE_FADE = 0.03;

// The finest that the point is to use. Cascade n fades in from level n - 1 on.
float cascade_level(ShadowData whole, vec3 position) {
    return min(log2(max(whole.cascade_start / max(pixel_size_at(position), 1e-30), 1.0)) / log2(CASCADE_RATIO), float(CASCADE_LEVELS - 1u));
}

// Of the point, for the cascade at or above this level. `reach` is what the filter needs, in the whole map's coordinates.
float cascade_share(vec4 cascade, float level, vec2 from_eye, float reach) {
    vec2 from_center = abs(from_eye * cascade.z + cascade.xy - 0.5);
    float room = 0.5 - reach * cascade.z - max(from_center.x, from_center.y);
    return level > 0.0 ? saturate((level - ceil(level) + 1.0) / LEVEL_FADE) * saturate(room / SIDE_FADE) : 1.0;
}

// The next map that takes more than `least` of what finer maps have left of the point. It counts `level` down.
// Its bias is as many texels as the whole map's, and its penumbra as wide in the world as any other cascade's.
ShadowData next_cascade(ShadowData whole, vec3 position, float least, inout float level, out float share) {
    vec2 from_eye = (mat3(whole.map_from_eye) * position).xy;
    float reach = whole.cascade_reach * pixel_size_at(position) / max(whole.cascade_start, 1e-30);
    vec4 cascade = vec4(0.0);
    bool is_whole = false;
    share = 0.0;
    // The test comes first. After a loop that ends with it, lavapipe spoils the values of pixels that left early.
    while (share <= least) {
        cascade = frame.cascades[whole.first_cascade + uint(ceil(level))];
        share = cascade_share(cascade, level, from_eye, reach);
        is_whole = level == 0.0;
        level = max(ceil(level) - 1.0, 0.0);
    }

    ShadowData map = whole;
    for (int axis = 0; axis < 3; axis++) map.map_from_eye[axis].xy *= cascade.z;
    map.map_from_eye[3].xy = cascade.xy;
    map.layer = cascade.w;
    map.width /= cascade.z;
    map.normal_offset /= cascade.z;
    map.sealing_depth /= cascade.z;
    if (!is_whole) {
        map.covered = vec2(0.5);
        map.widest = max(reach * cascade.z, whole.texel);
    }
    return map;
}

// One map in place of a blend. `choice` is from 0 to 1, and a random one blends over many samples.
ShadowData one_cascade(ShadowData whole, vec3 position, float choice) {
    if (!CASCADES) return whole;
    float level = cascade_level(whole, position), share;
    return next_cascade(whole, position, min(choice, 0.999), level, share);
}
#endif
