#version 460
// Shows the finished picture in the window, over a checkerboard where it is transparent, and outlines the selection.
#include "frame/filter.glsl"

layout(set = 0, binding = 1) uniform texture2D picture;
layout(set = 0, binding = 2) uniform texture2D selection;
layout(location = 0) in vec2 v_uv;

bool is_selected(vec2 offset) {
    ivec2 size = textureSize(selection, 0);
    return texelFetch(selection, clamp(ivec2(v_uv * vec2(size) + offset), ivec2(0), size - 1), 0).x > 0.0;
}

// How much of the line covers this pixel. It lies outside the part, and so hides none of it.
float outline() {
    float reach = settings.size, count = 0.0;
    for (int i = 0; i < 8; i++) count += float(is_selected(reach * direction_at(0.0, float(i) / 8.0).xy));
    return is_selected(vec2(0.0)) ? 0.0 : saturate(0.6 * count);
}

void main() {
    const vec3 ORANGE = vec3(1.0, 0.6, 0.1);
    vec4 texel = textureLod(sampler2D(picture, smooth_sampler), v_uv, 0.0);
    uvec2 cell = uvec2(gl_FragCoord.xy) / 12u;
    vec3 color = mix(vec3((cell.x + cell.y) % 2u == 0u ? 0.55 : 0.7), texel.rgb, texel.a);
    if (OUTLINED) color = mix(color, ORANGE, outline());
    // The picture is encoded already, and an sRGB swapchain would encode it again.
    if (ENCODING == ENCODING_SRGB) color = mix(pow((color + 0.055) / 1.055, vec3(2.4)), color / 12.92, lessThanEqual(color, vec3(0.04045)));
    out_color = vec4(color, 1.0);
}
