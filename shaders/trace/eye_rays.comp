#version 460
// Starts a path at each pixel of the wave.
#include "trace/eye.glsl"
#include "trace/path.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;

void main() {
    uint number = gl_GlobalInvocationID.x;
    if (number >= wave.path_count) return;
    vec2 place = vec2(pixel_of(number)) + random_pair(path_sampler(number), FOR_START);
    Path path = new_path(number, trace.eye + view_point(place, 0.0), view_direction(place), vec3(1.0));
    path.width = pixel_width(trace.near);
    store_path(path);
    store(number, FIELD_LIGHT, vec4(0.0));
    store(number, FIELD_GLOW, vec4(0.0));
    if (BACKGROUND == BACKGROUND_TRANSPARENT) store(number, FIELD_PAGE, vec4(0.0));
    if (traces(TRACE_DENOISED)) store(number, FIELD_DIRECT_LIGHT, vec4(0.0));
    if (traces(TRACE_DENOISED)) store(number, FIELD_FIRST_GUIDE, vec4(0.0));
    if (traces(TRACE_GLOSS)) store(number, FIELD_LATER_GUIDE, vec4(0.0));
    LISTED(LIST_RAYS, number) = number;
    if (number == 0u) tallies.rays.arrivals = wave.path_count;
}
