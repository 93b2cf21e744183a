#version 460
// Turns linear light into the finished picture. A display's picture has straight alpha, and is tone
// mapped after the division so that edges have no fringe; linear light stays premultiplied.
#include "frame/filter.glsl"
#include "view/tone_map.glsl"

layout(set = 0, binding = 1) uniform texture2D linear_light;

void main() {
    vec4 value = max(texelFetch(linear_light, ivec2(gl_FragCoord.xy), 0), 0.0);
    float alpha = min(value.a, 1.0);
    vec3 color = BACKGROUND == BACKGROUND_TRANSPARENT ? value.rgb / max(alpha, 1e-6) : value.rgb;
    out_color = vec4(encode(color, settings.exposure, settings.gamma), alpha);
}
