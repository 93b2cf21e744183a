#version 460
// The photons that have hit what does not steer them, or the ground.
#include "trace/bindings.glsl"
#include "trace/arrival.glsl"
#include "trace/ground.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;

void main() {
    uint number;
    if (!take_from_group(number)) return;
    Path photon = load_path(number);
    vec3 position, facet = UP;
    vec2 place;
    bool has_landed = meets_ground(photon, position, place);
    if (wave.group == GROUP_LANDED) {
        Hit hit = load_hit(number);
        Arrival at = arrive(photon, hit.record, hit.object);
        position = at.position;
        facet = at.facet;
        has_landed = true;
    }
    photon.throughput *= exp(-min(photon.absorption * distance(position, photon.origin), 80.0));
    if (has_landed) land(photon, position, facet);
}
