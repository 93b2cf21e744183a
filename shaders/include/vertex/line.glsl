#ifndef LINE_GLSL
#define LINE_GLSL
// Wide lines are optional in Vulkan, so a line is a strip whose corners step sideways on the screen.
#include "frame/frame.glsl"
#include "vertex/instance.glsl"

// It comes a little nearer, since a line that lies on a face is not to be hidden by it. `side` is 1 or -1.
vec4 line_corner(vec3 from_eye, vec3 other_end_object, float side) {
    from_eye += toward_eye(from_eye) * 2.0 * frame.line_width * pixel_size_at(from_eye);
    vec4 here = frame.clip_from_eye * vec4(from_eye, 1.0);
    vec4 there = frame.clip_from_eye * vec4(to_world(vec4(other_end_object, 1.0)) - frame.eye, 1.0);
    vec2 along = (there.xy * here.w - here.xy * there.w) * square(PERSPECTIVE ? frame.inverse_scale : 1.0);
    along = unit(vec3(along / frame.inverse_size, 0.0)).xy;
    here.xy += vec2(-along.y, along.x) * side * frame.line_width * frame.inverse_size * here.w;
    return here;
}
#endif
