#version 460
// Finds the nearest hit of each ray, and gives it a rank in the group that will shade it.
#include "trace/path.glsl"
#include "trace/walk.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;

// The eye does not see the back of a one-sided surface, but that still stops light. What casts no shadow stops none.
Ray ray_of(uint path, uvec4 origin) {
    bool is_light = (origin.w & PATH_SCATTERED) != 0u;
    bool must_leave_glass = (origin.w & PATH_IN_GLASS) != 0u;
    uint unseen = is_light && !must_leave_glass ? TRAIT_PASSES_LIGHT : 0u;
    // It can still have a caustic on it.
    if (traces(TRACE_CAUSTICS) && is_photon()) unseen = (origin.w & PATH_BOUNCES) == 0u ? TRAIT_SHADOWLESS : 0u;
    uint culled = is_light ? TRAIT_BACKED : TRAIT_BACKED | TRAIT_ONE_SIDED;
    return Ray(uintBitsToFloat(origin.xyz), load(path, FIELD_DIRECTION).xyz, FAR, false, unseen, 0u, culled, path_sampler(path));
}

float luck_of(const Walk w) {
    if (!traces(TRACE_VEILS) || w.nearest_blend.y == 0.0 || w.nearest_blend.x > w.nearest.along) return 1.0;
    bool has_stopped = w.nearest.record != NOWHERE && (w.nearest.traits & TRAIT_MASKED) != 0u;
    return has_stopped ? w.nearest_blend.y : 1.0 - w.nearest_blend.y;
}

void main() {
    uint path;
    if (!take_ray(LIST_RAYS, tallies.rays.count, path)) return;
    uvec4 origin = load_bits(path, FIELD_ORIGIN);
    Walk w = walk(ray_of(path, origin));
    uint group = w.nearest.traits >> GROUP_SHIFT;
    if (traces(TRACE_CAUSTICS) && is_photon() && (w.nearest.traits & TRAIT_STEERS_PHOTONS) == 0u) group = GROUP_LANDED;
    if (w.nearest.record == NOWHERE || is_let_out(origin.w)) group = GROUP_MISSED;
    store_hit(path, Hit(w.nearest.record, w.nearest.object, group, atomicAdd(groups[group].arrivals, 1u), luck_of(w)));
}
