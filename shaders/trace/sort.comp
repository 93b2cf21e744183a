#version 460
// Lists the hits group by group.
#include "trace/path.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;

void main() {
    uint path;
    if (!take_ray(LIST_RAYS, tallies.rays.count, path)) return;
    Hit hit = load_hit(path);
    LISTED(LIST_SORTED, groups[hit.group].start + hit.rank) = path;
}
