#version 460
// Finds the nearest hit of each ray, and gives it a rank in the group that will shade it.
#include "trace/path.glsl"
#include "trace/walk.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;

// The eye does not see the back of a one-sided surface, but that still stops light. What casts no shadow stops none.
Ray ray_of(uint path, uvec4 origin) {
    bool is_light = (origin.w & PATH_SCATTERED) != 0u;
    uint unseen = is_light ? TRAIT_SHADOWLESS : 0u, culled = is_light ? TRAIT_BACKED : TRAIT_BACKED | TRAIT_ONE_SIDED;
    return Ray(uintBitsToFloat(origin.xyz), load(path, FIELD_DIRECTION).xyz, FAR, false, unseen, 0u, culled, path_sampler(path));
}

void main() {
    uint path;
    if (!take_ray(LIST_RAYS, tallies.rays.count, path)) return;
    uvec4 origin = load_bits(path, FIELD_ORIGIN);
    Walk w = walk(ray_of(path, origin));
    uint group = w.nearest.traits >> GROUP_SHIFT;
    if (traces(TRACE_CAUSTICS) && is_photon() && (w.nearest.traits & TRAIT_STEERS_PHOTONS) == 0u) group = GROUP_LANDED;
    if (w.nearest.record == NOWHERE || is_let_out(origin.w)) group = GROUP_MISSED;
    store_bits(path, FIELD_HIT, uvec4(w.nearest.record, w.nearest.object, group, atomicAdd(groups[group].arrivals, 1u)));
}
