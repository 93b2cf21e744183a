#version 460
// Starts photons at the lamps and the sky's glare, toward the spheres around what focuses light.
#include "trace/path.glsl"
#include "trace/sky.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;

struct Source {
    bool is_local;
    vec3 position;
    vec3 direction; // if it is not local
    vec3 strength; // over its chance
    float lamp; // its number from 1, if its light fades with distance
};

Source choose_source(Sampler sequence, float choice) {
    uvec2 random = random_bits(sequence, FOR_LIGHT);
    Source source = Source(false, vec3(0.0), vec3(0.0, -1.0, 0.0), vec3(0.0), 0.0);
    float total = 0.0;
    if (traces(TRACE_GLARE) && prefers(choice, total, trace.glare_chance)) {
        LightSample sky = sample_sky(random, true);
        source.direction = -sky.direction;
        source.strength = sky.radiance * (1.0 - gentle_share(sky.radiance)) * frame.sky_light * sky.solid_angle / (PI * trace.glare_chance);
    }
    for (uint i = 0u; i < SHADOWED_LIGHTS; i++) {
        if (!prefers(choice, total, trace.lamp_chances[i].x)) continue;
        Lamp lamp = lamp_seen_from(i, trace.targets[0].xyz);
        vec2 on_disc = disc_point(below_one(random));
        vec3 offset = frame.lights[i].position + frame_around(lamp.axis) * vec3(on_disc * frame.lights[i].blur, 0.0);
        vec3 strength = frame.lights[i].diffuse / trace.lamp_chances[i].x;
        source = Source(is_local(i), trace.eye + offset / trace.unit, -lamp_direction(lamp, on_disc), strength, is_local(i) ? float(i + 1u) : 0.0);
    }
    return source;
}

// 1 - cos of the cone around a target, which is all of the sphere from within it.
float cone_depth(Source source, vec4 target) {
    float sine_squared = square(target.w) / max(dot(target.xyz - source.position, target.xyz - source.position), 1e-30);
    return sine_squared >= 1.0 ? 2.0 : sine_squared / (1.0 + sqrt(1.0 - sine_squared));
}

// A wide floor would take all photons from the glass that stands on it.
float density_on(vec4 target) { return min(square(trace.view_radius / target.w), 1.0); }

// The solid angle that a target takes, or under parallel light its area, times that density.
float measure(Source source, vec4 target) {
    return density_on(target) * (source.is_local ? 2.0 * PI * cone_depth(source, target) : PI * square(target.w));
}

bool meets(Source source, vec3 origin, vec3 direction, vec4 target) {
    vec3 way = target.xyz - origin;
    if (source.is_local && length(way) <= target.w) return true;
    return length(cross(way, direction)) <= target.w && dot(way, direction) > 0.0;
}

void main() {
    uint index = gl_GlobalInvocationID.x, number = wave.first_path + index;
    if (index >= wave.path_count) return;
    Sampler sequence = path_sampler(number);
    vec2 choices = random_pair(sequence, FOR_WALK), random = random_pair(sequence, FOR_START);
    Source source = choose_source(sequence, choices.x);

    uint chosen = 0u;
    float total = 0.0;
    for (uint i = 0u; i < trace.target_count; i++) {
        if (prefers(choices.y, total, measure(source, trace.targets[i]))) chosen = i;
    }
    vec4 target = trace.targets[chosen];
    vec3 direction = source.direction, origin = source.position;
    if (source.is_local) {
        float depth = random.y * cone_depth(source, target);
        vec3 axis = target.xyz == origin ? direction : unit(target.xyz - origin);
        direction = frame_around(axis) * vec3(direction_at(0.0, random.x).xy * sqrt(depth * (2.0 - depth)), 1.0 - depth);
    } else {
        origin = target.xyz + frame_around(direction) * vec3(disc_point(random) * target.w, -2.0 * trace.reach);
    }
    // Where targets overlap, each could have sent this photon.
    float senders = 0.0;
    for (uint i = 0u; i < trace.target_count; i++) {
        if (i == chosen || meets(source, origin, direction, trace.targets[i])) senders += density_on(trace.targets[i]);
    }

    Path photon = new_path(number, origin, direction, source.strength * total / (senders * float(trace.photon_count)));
    photon.glossy_share = source.lamp;
    photon.flags = PATH_SCATTERED;
    store_path(photon);
    LISTED(LIST_RAYS, index) = number;
    if (index == 0u) tallies.rays.arrivals = wave.path_count;
}
