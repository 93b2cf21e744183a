#version 460
// The rectangle of ground on which shadows can fall, as two triangles that face up.
#include "frame.glsl"

layout(location = 0) out vec3 v_position;

void main() {
    bvec2 is_greatest = bvec2((0x2c >> gl_VertexIndex) & 1, (0x32 >> gl_VertexIndex) & 1);
    vec2 corner = mix(frame.ground_extent.xy, frame.ground_extent.zw, is_greatest);
    vec3 position = vec3(corner.x, frame.ground_height, corner.y);
    v_position = position;
    gl_Position = frame.clip_from_eye * vec4(position - frame.eye, 1.0);
}
