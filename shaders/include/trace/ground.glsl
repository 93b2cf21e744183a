#ifndef TRACE_GROUND_GLSL
#define TRACE_GROUND_GLSL
// The unseen ground. It shows what is behind it, times the light that falls on it over the light that would fall on it
// with no objects there. So it starts from the whole, and takes away what its shadow ray finds blocked.
#include "light/backdrop.glsl"
#include "trace/gains.glsl"
#include "trace/guides.glsl"
#include "trace/meet.glsl"
#include "trace/photons.glsl"
#include "trace/sky.glsl"
#include "material/spread.glsl"

const vec3 UP = vec3(0.0, 1.0, 0.0);

// Everything stands on the ground, so only a ray that has hit nothing can meet it. `place` is from -1 to 1 across it.
bool meets_ground(const Path path, out vec3 position, out vec2 place) {
    float height = trace.eye.y + (frame.ground_height - frame.eye.y) / trace.unit;
    position = path.origin + path.direction * (height - path.origin.y) / min(path.direction.y, -1e-9);
    position.y = height;
    vec4 extent = frame.ground_extent - frame.eye.xzxz;
    place = 2.0 * (from_eye(position).xz - extent.xy) / (extent.zw - extent.xy) - 1.0;
    return traces(TRACE_GROUND) && path.direction.y < 0.0 && path.origin.y > height && length(place) < 1.0;
}

// Most of the ground's rays pass all objects by, and then change nothing. One look at the tree's root spares them five passes.
bool may_hit(vec3 origin, vec3 direction) { return meet_children(aim(origin, direction), tree_record(0u), FAR).x != NOT_MET; }

// Offers what each light gives a white floor, and returns their sum.
float offer_ground_light(inout Gains gains, const Path path, vec3 position) {
    uvec2 random = random_bits(path.sequence, FOR_LIGHT);
    float total = luminance(frame.ambient);
    for (uint i = 0u; i < LAMP_COUNT; i++) {
        Lamp lamp = lamp_seen_from(i, position);
        vec3 l = lamp_direction(lamp, disc_point(below_one(random)));
        float strength = luminance(frame.lights[i].diffuse) * lamp.share;
        total += strength * max(lamp.axis.y, 0.0);
        if (i < SHADOWED_LIGHTS) offer(gains, vec4(strength * max(l.y, 0.0)), l, reach_to(lamp, l));
    }
    if (!SKY_LIGHT) return total;
    LightSample sky = sample_sky(random, false);
    offer(gains, vec4(frame.sky_light * luminance(sky.radiance) * sky.solid_angle * max(sky.direction.y, 0.0) / PI), sky.direction, FAR);
    return total + frame.sky_light * trace.sky_on_ground;
}

// The path's throughput has been multiplied by what is behind the ground, and by how much of a shadow shows there.
void scatter_on_ground(Path path, vec3 position, float brightness_behind) {
    vec2 choices = random_pair(path.sequence, FOR_CHOICES);
    Gains gains = no_gains(choices.x);
    gains.direction = UP;
    float open_light = max(offer_ground_light(gains, path, position), 1e-18);
    vec4 blockable = at_eye(path, vec3(gains.total / (3.0 * open_light)), vec3(0.0));
    if (may_hit(position, gains.direction)) {
        add_direct_light(path, -blockable);
        gains.chosen = blockable;
        gains.total = sum_of(abs(blockable.rgb));
        cast_shadow_ray(path, gains, position, gains.reach);
    }

    // Where little light falls, the ground would have to reflect more than all of it to match the backdrop.
    path.throughput /= max(open_light, brightness_behind);
    if (traces(TRACE_CAUSTICS)) {
        Caustic caustic = caustic_at(path, position, UP);
        add_caustic(path, limited(at_eye(path, caustic.strength * max(caustic.direction.y, 0.0), vec3(0.0)), is(path, PATH_SCATTERED)));
    }

    path.width += distance(position, path.origin) * frame.pixel_size;
    path.origin = position;
    path.direction = sample_cosine(UP, random_pair(path.sequence, FOR_DIRECTION));
    path.density = path.travelled = 0.0;
    path.flags = (path.flags & ~PATH_FOCUSED) + 1u;
    path.flags |= PATH_STARTED | PATH_SCATTERED | PATH_GATHERED | PATH_REFLECTED | PATH_LIT | PATH_FROM_GROUND | PATH_GUIDED;
    if (may_hit(path.origin, path.direction)) send_on(path, choices.y);
}
#endif
