#version 460
// Shows the finished picture in the window, over a checkerboard where it is transparent.
#include "frame/filter.glsl"

layout(set = 0, binding = 1) uniform texture2D picture;
layout(location = 0) in vec2 v_uv;

void main() {
    vec4 texel = textureLod(sampler2D(picture, smooth_sampler), v_uv, 0.0);
    uvec2 cell = uvec2(gl_FragCoord.xy) / 12u;
    vec3 color = mix(vec3((cell.x + cell.y) % 2u == 0u ? 0.55 : 0.7), texel.rgb, texel.a);
    // The picture is encoded already, and an sRGB swapchain would encode it again.
    if (ENCODING == ENCODING_SRGB) color = mix(pow((color + 0.055) / 1.055, vec3(2.4)), color / 12.92, lessThanEqual(color, vec3(0.04045)));
    out_color = vec4(color, 1.0);
}
