#version 460
// The photons that have hit one material that focuses light, or a sheet. They go on by its glossy and clear lobes, or land.
#define POSSIBLE_LAYERS ALL_LAYERS
#include "trace/bindings.glsl"
#include "light/lights.glsl"
#include "trace/photons.glsl"
#include "trace/scatter.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;

void main() {
    uint number;
    if (!take_from_group(number)) return;
    Path photon = load_path(number);
    Hit hit = load_hit(number);
    Arrival at = arrive(photon, hit.record, hit.object);
    // Photons thin out with the square of the distance by themselves, and a lamp's own law takes the place of that.
    vec3 to_lamp;
    if (LOCAL_LIGHTS && photon.glossy_share > 0.0) {
        uint lamp = uint(photon.glossy_share) - 1u;
        photon.throughput *= arriving(lamp, frame.lights[lamp].position + photon.direction * at.along * trace.unit, to_lamp) * square(at.along);
        photon.glossy_share = 0.0;
    }
    Surface s = read_surface(at.point);
    absorb(photon, at, s.is_inside);
    disperse(photon, s);
    Scatterer it = scatterer(s);

    vec2 choices = random_pair(photon.sequence, FOR_CHOICES), fate = random_pair(photon.sequence, FOR_FATE);
    float gathered = greatest(broad_albedo(it.s) * it.kept);
    float landing = bounces_of(photon) == 0u ? 0.0 : min(gathered < 0.01 ? 0.0 : gathered + 0.1, 0.8);
    if (choices.y < landing) {
        photon.throughput /= landing;
        land(photon, at.position, at.facet);
        return;
    }
    Onward on = choose_onward(it, random_pair(photon.sequence, FOR_DIRECTION), choices.x, fate.y);
    if (!is_only_tinted(on) && !(traces(TRACE_FOCUSING) && on.is_glossy)) return;
    photon.throughput /= 1.0 - landing;
    move_on(photon, at, it, on);
    if (may_scatter(photon) && greatest(photon.throughput) > 0.0) {
        store_path(photon);
        queue_ray(number);
    }
}
