#ifndef TRACE_LAMPS_GLSL
#define TRACE_LAMPS_GLSL
// Directional, point and spot lights. One with a size is a disc that faces the point, each part of it as strong.
#include "light/lights.glsl"
#include "trace/sampler.glsl"

// A direction toward some light.
struct LightSample {
    vec3 direction;
    float reach;
    vec3 radiance;
    float density; // in a steradian, for weighing it against a lobe's sample
    float solid_angle; // that it stands for
};

struct Lamp {
    vec3 axis;
    float reach;
    float tangent; // of its angular radius
    float share; // of its strength that arrives
};

// Those with shadows come first.
const uint LAMP_COUNT = SHADOWED_LIGHTS + PLAIN_LIGHTS;

bool is_local(uint index) { return LOCAL_LIGHTS && frame.lights[index].is_local != 0.0; }

Lamp lamp_seen_from(uint index, vec3 position) {
    Lamp lamp;
    lamp.share = arriving(index, from_eye(position), lamp.axis);
    float way = max(distance(frame.lights[index].position, from_eye(position)), 1e-18), size = frame.lights[index].blur;
    lamp.reach = is_local(index) ? way / trace.unit : FAR;
    lamp.tangent = !traces(TRACE_SIZED_LAMPS) ? 0.0 : is_local(index) ? size / way : tan(min(size, 1.5));
    return lamp;
}

vec3 lamp_direction(Lamp lamp, vec2 on_disc) {
    return traces(TRACE_SIZED_LAMPS) ? normalize(frame_around(lamp.axis) * vec3(on_disc * lamp.tangent, 1.0)) : lamp.axis;
}

// Of the point of its disc that lies along l, which has a spot's cone of its own.
float lamp_share(uint index, Lamp lamp, vec3 l) {
    if (!traces(TRACE_SIZED_LAMPS) || !is_local(index)) return lamp.share;
    return arriving(index, frame.lights[index].position - l * (lamp.reach * trace.unit / max(dot(lamp.axis, l), 1e-3)), l);
}

// Of a direction that meets it.
float lamp_density(Lamp lamp, vec3 l) {
    float cosine = dot(lamp.axis, l);
    return 1.0 / max(PI * square(lamp.tangent * cosine) * cosine, 1e-18);
}

bool meets_lamp(Lamp lamp, vec3 l) { return length(cross(lamp.axis, l)) < lamp.tangent * dot(lamp.axis, l); }

// As far as the plane of its disc, but short of a bulb's own glass or socket at that very place.
float reach_to(Lamp lamp, vec3 l) { return 0.9999 * lamp.reach / max(dot(lamp.axis, l), 1e-3); }
#endif
