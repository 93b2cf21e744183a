#ifndef TRACE_RELAY_GLSL
#define TRACE_RELAY_GLSL
// Works through a list of rays. A thread takes its next ray as soon as it is done with one, so that a long walk holds up
// no neighbour. The includer defines ray_of() and finish().
#include "trace/path.glsl"
#include "trace/walk.glsl"

Ray ray_of(uint path);
void finish(uint path, const Walk w);

void relay(uint list, uint count) {
    uint place = gl_WorkGroupID.x * WORKGROUP_SIZE * RAYS_PER_THREAD + gl_LocalInvocationID.x;
    uint end = min(place + WORKGROUP_SIZE * RAYS_PER_THREAD, count), path;
    if (place >= end) return;
    Ray ray;
    Walk w;
    bool is_free = true;
    do {
        if (is_free) {
            path = LISTED(list, place);
            place += WORKGROUP_SIZE;
            ray = ray_of(path);
            w = begin_walk(ray);
        }
        take_turn(w, ray);
        is_free = is_over(w);
        if (is_free) finish(path, w);
    } while (!is_free || place < end);
}
#endif
