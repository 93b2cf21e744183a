#version 460
// A ground that shows only its shadows: the background, dimmed by the share of light that is blocked.
#define IS_GROUND
#include "light/lights.glsl"
#include "light/sky.glsl"
#include "light/visibility.glsl"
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
        total += share * max(l.y, 0.0) * luminance(LIGHT(i, diffuse));
    }
    for (uint i = 0u; i < SHADOWED_LIGHTS; i++) {
        vec3 l;
        float share = arriving(i, v_position, l);
        blocked += share * max(l.y, 0.0) * luminance(LIGHT(i, diffuse)) * (1.0 - light_visibility(i, v_position, UP, UP));
    }
    if (SKY_LIGHT && REFINING) {
        for (uint i = 0u; i < SKY_DIRECTIONS; i++) {
            SkyDirection sky = frame.sky_directions[i];
            float light = frame.sky_light * luminance(sky.radiance.rgb) * sky.solid_angle * max(sky.to_sky.y, 0.0) / PI;
            blocked += light * (1.0 - sky_visibility(i, v_position, UP));
        }
    }
    float darkness = DARKEST_SHADOW * ground_fade(v_place, picture_place(gl_FragCoord.xy)) * blocked / max(total, 1e-9);
    vec4 behind = background();
    out_color = vec4(encode(behind.rgb * (1.0 - darkness), CARRIED(frame, exposure), frame.gamma), max(behind.a, SHADOW_ALPHA * darkness));
}
