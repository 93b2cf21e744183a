#version 460
// Sizes the dispatches for the rays that the last pass has queued.
#include "trace/queues.glsl"

void main() {
    tallies.rays = closed(tallies.rays.arrivals, 0u);
    tallies.shadow_rays = closed(tallies.shadow_rays.arrivals, 0u);
    uint carry;
    tallies.rays_low = uaddCarry(tallies.rays_low, tallies.rays.count + tallies.shadow_rays.count, carry);
    tallies.rays_high += carry;
}
