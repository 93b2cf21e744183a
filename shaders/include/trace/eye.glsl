#ifndef TRACE_EYE_GLSL
#define TRACE_EYE_GLSL
// The camera's rays.
#include "trace/bindings.glsl"

vec3 view_ray(vec2 place) { return frame.corner_ray + place.x * frame.ray_per_column + place.y * frame.ray_per_row; }

vec3 view_direction(vec2 place) { return PERSPECTIVE ? normalize(view_ray(place)) : frame.forward; }

// From the eye, in the tree's units: the point that lies this far along the ray.
vec3 view_point(vec2 place, float along) {
    if (PERSPECTIVE) return view_ray(place) * trace.near + view_direction(place) * along;
    vec3 sideways = (view_ray(place) - frame.forward) / length(frame.ray_per_row);
    return sideways * frame.pixel_size / trace.unit + frame.forward * (trace.near + along);
}

// The width of a pixel, at a distance from the eye.
float pixel_width(float distance_to_eye) { return frame.pixel_size * (PERSPECTIVE ? distance_to_eye : 1.0 / trace.unit); }
#endif
