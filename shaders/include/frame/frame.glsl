#ifndef FRAME_GLSL
#define FRAME_GLSL
// Descriptor set 0: what all draws of a frame share.
#include "frame/common.glsl"

#ifdef HIDDEN_ZERO // see trace/bindings.glsl
layout(set = 0, binding = 0) uniform FrameBlock { FrameData only_frame[1]; };
#define frame only_frame[HIDDEN_ZERO]
#else
layout(set = 0, binding = 0) uniform FrameBlock { FrameData frame; };
#endif
layout(set = 0, binding = 1) uniform sampler smooth_sampler;
layout(set = 0, binding = 2) uniform samplerShadow compare_sampler;
layout(set = 0, binding = 3) uniform sampler depth_sampler;
layout(set = 0, binding = 4) uniform texture2DArray shadow_maps;
layout(set = 0, binding = 5) uniform texture2DArray sky_shadow_maps;
layout(set = 0, binding = 6) uniform textureCube sky_map;
layout(set = 0, binding = 7) uniform textureCube sky_reflection_map;
layout(set = 0, binding = 8) uniform textureCube sky_irradiance_map;
layout(set = 0, binding = 9) uniform texture2D albedo_table;
layout(set = 0, binding = 10) uniform texture2D behind_color;
layout(set = 0, binding = 11) uniform texture2D behind_depth;
layout(set = 0, binding = 12) uniform textureCube gentle_sky_map; // the sky without its glare
layout(set = 0, binding = 13) uniform texture2D glass_exits; // the normal and the depth of the nearest back face

#include "frame/carried.glsl"

vec3 toward_eye(vec3 from_eye) { return PERSPECTIVE ? unit(-from_eye * CARRIED(frame, inverse_scale)) : -frame.forward; }

// From a pixel of the target to one of the picture, and to its place from 0 to 1 across that.
vec2 picture_pixel(vec2 pixel) { return TILED ? pixel + frame.tile_corner : pixel; }
vec2 picture_place(vec2 pixel) { return picture_pixel(pixel) * frame.inverse_picture_size; }

float pixel_size_at(vec3 from_eye) {
    return frame.pixel_size * (PERSPECTIVE ? dot(from_eye, frame.forward) : 1.0);
}
#endif
