#ifndef BACKDROP_GLSL
#define BACKDROP_GLSL
// What stands behind the scene in place of a sky, and how the ground's shadow shows on it.
#include "frame/frame.glsl"

const float DARKEST_SHADOW = 0.9;
// Other programs blend in sRGB, where a shadow's own alpha would look much darker.
const float SHADOW_ALPHA = 0.7;

vec3 backdrop(vec2 pixel) {
    if (BACKGROUND == BACKGROUND_TRANSPARENT) return vec3(0.0);
    if (BACKGROUND == BACKGROUND_COLOR) return frame.background;
    vec2 from_glow = picture_place(pixel) - vec2(0.5, 0.62);
    return frame.background / (1.0 + 2.2 * dot(from_glow, from_glow));
}

// A hidden sky shows in glass as it does in a mirror. But the backdrop is taken to stand behind and below the scene.
float sky_share_of_glass(vec3 direction, vec3 to_eye) {
    const vec2 TURNED_TO_STRAIGHT = vec2(0.3, 0.85); // cosines
    float turned = 1.0 - smoothstep(TURNED_TO_STRAIGHT.x, TURNED_TO_STRAIGHT.y, dot(direction, -to_eye));
    return HAS_SKY ? turned * smoothstep(-0.5, 0.1, direction.y) : 0.0;
}

// The sky's shadow never quite ends, so it fades out before the ground does. `place` is from -1 to 1 across that.
float ground_fade(vec2 place, vec2 in_picture) {
    float fade = REFINING ? 1.0 - smoothstep(0.5, 1.0, length(place)) : 1.0 - smoothstep(0.9, 1.0, max(abs(place.x), abs(place.y)));
    if (BACKGROUND != BACKGROUND_TRANSPARENT) return fade;
    // Laid over a page, a shadow that the picture cuts off would show the picture's rectangle.
    vec2 inside = 1.0 - smoothstep(0.75, 1.0, abs(2.0 * in_picture - 1.0));
    return fade * inside.x * inside.y;
}
#endif
