#ifndef TRACE_EYE_GLSL
#define TRACE_EYE_GLSL
// The camera's rays.
#include "trace/bindings.glsl"

// Parallel rays start this far before the nearest object.
const float ROOM_FOR_GROUND = 8.0;

vec3 view_ray(vec2 place) { return frame.corner_ray + place.x * frame.ray_per_column + place.y * frame.ray_per_row; }

vec3 view_direction(vec2 place) { return PERSPECTIVE ? normalize(view_ray(place)) : frame.forward; }

// From the eye, in the tree's units: the point that lies this far along the ray.
vec3 view_point(vec2 place, float along) {
    if (PERSPECTIVE) return view_direction(place) * along;
    vec3 sideways = (view_ray(place) - frame.forward) / length(frame.ray_per_row);
    return (sideways * frame.pixel_size + frame.forward * frame.depth_range.x) / trace.unit + frame.forward * (along - ROOM_FOR_GROUND);
}

// The width of a pixel, at a distance from the eye.
float pixel_width(float distance_to_eye) { return frame.pixel_size * (PERSPECTIVE ? distance_to_eye : 1.0 / trace.unit); }
#endif
