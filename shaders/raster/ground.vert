#version 460
// The rectangle of ground on which shadows can fall, as two triangles that face up.
#define IS_GROUND
#include "frame/frame.glsl"

layout(location = 0) out vec3 v_position; // from the eye
layout(location = 1) out vec2 v_place; // from -1 to 1 across the rectangle
layout(location = 2) out float v_even_light; // what does not change across the ground

void main() {
    bvec2 is_greatest = bvec2((0x2c >> gl_VertexIndex) & 1, (0x32 >> gl_VertexIndex) & 1);
    vec2 corner = mix(frame.ground_extent.xy, frame.ground_extent.zw, is_greatest);
    vec3 position = vec3(corner.x, frame.ground_height, corner.y) - frame.eye;
    vec3 sky = textureLod(samplerCube(sky_irradiance_map, smooth_sampler), vec3(0.0, 1.0, 0.0), 0.0).rgb * frame.sky_scale;
    for (uint i = 0u; LONE_SUN && i < GLARE_DIRECTIONS; i++) {
        SkyDirection sun = frame.sky_directions[i];
        sky += sun.radiance.rgb * sun.solid_angle * max(sun.to_sky.y, 0.0) / PI;
    }
    carry_uniforms();
    v_position = position;
    v_place = 2.0 * vec2(is_greatest) - 1.0;
    v_even_light = luminance(frame.ambient + (SKY_LIGHT ? frame.sky_light * sky : vec3(0.0)));
    gl_Position = frame.clip_from_eye * vec4(position, 1.0);
}
