#version 460
// Lists the hits group by group. It is dispatched as intersect.comp is.
#include "trace/path.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;

void main() {
    uint place = gl_WorkGroupID.x * WORKGROUP_SIZE * RAYS_PER_THREAD + gl_LocalInvocationID.x;
    uint end = min(place + WORKGROUP_SIZE * RAYS_PER_THREAD, tallies.rays.count);
    if (place >= end) return;
    do {
        uint path = LISTED(LIST_RAYS, place);
        Hit hit = load_hit(path);
        LISTED(LIST_SORTED, groups[hit.group].start + hit.rank) = path;
        place += WORKGROUP_SIZE;
    } while (place < end);
}
