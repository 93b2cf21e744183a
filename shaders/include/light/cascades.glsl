#ifndef CASCADES_GLSL
#define CASCADES_GLSL
// Choosing among a parallel light's maps. Level 0 is the whole map, and each further one is a finer square of it.
// src/render/cascades.rs fits them.
#include "frame/frame.glsl"

// Over this much of a level, and this share of its map's width, a cascade fades into the next coarser one.
const float LEVEL_FADE = 0.125;
const float SIDE_FADE = 0.03;

// The height of the view at a point, over that at which cascades begin.
float farness(ShadowData whole, vec3 position) { return whole.cascade_scale * (PERSPECTIVE ? dot(position, frame.forward) : 1.0); }

// The finest that the point is to use. Cascade n fades in from level n - 1 on.
float cascade_level(ShadowData whole, vec3 position) {
    if (whole.cascade_scale == 0.0) return 0.0;
    return clamp(log2(max(farness(whole, position), 1e-9)) * (-1.0 / log2(CASCADE_RATIO)), 0.0, float(CASCADE_LEVELS - 1u));
}

float next_level(float level) { return max(ceil(level) - 1.0, 0.0); }

// The map for a level, with the share that it takes of what finer maps have left of the point. Its bias is as many texels
// as the whole map's, and its penumbra as wide in the world as any other cascade's.
ShadowData cascade_at(ShadowData whole, vec3 position, float level, out float share) {
    vec4 cascade = frame.cascades[whole.first_cascade + uint(ceil(level))];
    float zoom = cascade.z, reach = whole.cascade_reach * farness(whole, position) * zoom;
    ShadowData map = whole;
    for (int axis = 0; axis < 3; axis++) map.map_from_eye[axis].xy *= zoom;
    map.map_from_eye[3].xy = cascade.xy;
    map.layer = cascade.w;
    map.width *= 1.0 / zoom;
    map.normal_offset *= 1.0 / zoom;
    map.sealing_depth *= 1.0 / zoom;

    bool is_whole = zoom <= 1.0;
    map.covered = is_whole ? whole.covered : vec2(0.5);
    float highest = (whole.highest_penumbra.x + whole.highest_penumbra.y * position.y) * zoom;
    map.widest = is_whole ? whole.widest : max(min(reach, highest), whole.texel);
    vec2 from_center = abs((map.map_from_eye * vec4(position, 1.0)).xy - 0.5);
    float room = 0.5 - reach - max(from_center.x, from_center.y);
    share = is_whole ? 1.0 : saturate((level - next_level(level)) / LEVEL_FADE) * saturate(room / SIDE_FADE);
    return map;
}

// One map in place of a blend. `choice` is from 0 to 1, and a random one blends over many pixels or samples.
ShadowData one_cascade(ShadowData whole, vec3 position, float choice) {
    if (!CASCADES) return whole;
    float level = cascade_level(whole, position), share;
    bool is_passed;
    // Only the level leaves the loop. Of pixels that left early, lavapipe spoils all that is not carried from turn to turn.
    do {
        cascade_at(whole, position, level, share);
        is_passed = share <= min(choice, 0.999);
        level -= is_passed ? level - next_level(level) : 0.0;
    } while (is_passed);
    return cascade_at(whole, position, level, share);
}
#endif
