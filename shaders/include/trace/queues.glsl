#ifndef TRACE_QUEUES_GLSL
#define TRACE_QUEUES_GLSL
// The three lists of paths: those with a ray to trace, those with a shadow ray, and those that wait to be shaded.
#include "trace/bindings.glsl"

const uint LIST_RAYS = 0u;
const uint LIST_SHADOW_RAYS = 1u;
const uint LIST_SORTED = 2u;

#define LISTED(list, place) lists[list * trace.capacity + place]

void queue_ray(uint path) {
    uint place = atomicAdd(tallies.rays.arrivals, 1u);
    LISTED(LIST_RAYS, place) = path;
}

void queue_shadow_ray(uint path) {
    uint place = atomicAdd(tallies.shadow_rays.arrivals, 1u);
    LISTED(LIST_SHADOW_RAYS, place) = path;
}

// This thread's path in a list of rays, if it has one. lavapipe gives each core one run of the workgroups, and some parts
// of a picture take much longer than others, so the runs are dealt out by a prime above their number.
bool take_ray(uint list, uint count, out uint path) {
    const uint PRIME = 8209u;
    uint place = gl_WorkGroupID.x * PRIME % gl_NumWorkGroups.x * WORKGROUP_SIZE + gl_LocalInvocationID.x;
    if (place >= count) return false;
    path = LISTED(list, place);
    return true;
}

// This thread's path in the group that the dispatch shades, if it has one.
bool take_from_group(out uint path) {
    uint thread = gl_GlobalInvocationID.x;
    if (thread >= groups[wave.group].count) return false;
    path = LISTED(LIST_SORTED, groups[wave.group].start + thread);
    return true;
}

// The arrivals become the queue.
Queue closed(uint arrivals, uint start) { return Queue((arrivals + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE, 1u, 1u, arrivals, start, 0u); }
#endif
