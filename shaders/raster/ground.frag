#version 460
// A ground that shows only its shadows: the background, dimmed by the share of light that is blocked.
#include "light/lights.glsl"
#include "light/sky.glsl"
#include "light/soft_shadow.glsl"
#include "view/tone_map.glsl"

layout(location = 0) in vec3 v_position;
layout(location = 1) in vec2 v_place;
layout(location = 2) in float v_even_light;
layout(location = 0) out vec4 out_color;

const vec3 UP = vec3(0.0, 1.0, 0.0);

void main() {
    float total = v_even_light, blocked = 0.0;
    for (uint i = 0u; i < SHADOWED_LIGHTS + PLAIN_LIGHTS; i++) {
        vec3 l;
        float share = arriving(i, v_position, l);
        total += share * max(l.y, 0.0) * luminance(frame.lights[i].diffuse);
    }
    for (uint i = 0u; i < SHADOWED_LIGHTS; i++) {
        vec3 l;
        float share = arriving(i, v_position, l);
        blocked += share * max(l.y, 0.0) * luminance(frame.lights[i].diffuse) * (1.0 - light_visibility(i, v_position, UP, UP));
    }
    if (SKY_LIGHT && REFINING) {
        for (uint i = 0u; i < SKY_DIRECTIONS; i++) {
            SkyDirection sky = frame.sky_directions[i];
            float light = frame.sky_light * luminance(sky.radiance.rgb) * sky.solid_angle * max(sky.to_sky.y, 0.0) / PI;
            blocked += light * (1.0 - sky_visibility(i, v_position, UP));
        }
    }
    // The sky's shadow never quite ends, so it fades out before the rectangle does.
    vec2 place = abs(v_place);
    float fade = REFINING ? 1.0 - smoothstep(0.5, 1.0, length(place)) : 1.0 - smoothstep(0.9, 1.0, max(place.x, place.y));
    if (BACKGROUND == BACKGROUND_TRANSPARENT) {
        // Laid over a page, a shadow that the picture cuts off would show the picture's rectangle.
        vec2 from_middle = abs(2.0 * gl_FragCoord.xy * frame.inverse_size - 1.0);
        vec2 inside = 1.0 - smoothstep(0.75, 1.0, from_middle);
        fade *= inside.x * inside.y;
    }
    float darkness = 0.9 * fade * blocked / max(total, 1e-9);

    vec4 behind = background();
    // Other programs blend in sRGB, where the same alpha would look much darker.
    out_color = vec4(encode(behind.rgb * (1.0 - darkness), frame.exposure, frame.gamma), max(behind.a, 0.7 * darkness));
}
