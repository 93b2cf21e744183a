#ifndef LIGHTS_GLSL
#define LIGHTS_GLSL
// Directional, point and spot lights.
#include "frame/frame.glsl"

// Returns the share of the light's strength that reaches the position:
// 1 / (a + b d + c d^2), times the square of the spot's ramp, times glTF's window 1 - (d / range)^4.
float arriving(uint index, vec3 position, out vec3 to_light) {
    to_light = -LIGHT(index, direction);
    if (!LOCAL_LIGHTS || frame.lights[index].is_local == 0.0) return 1.0;
    vec3 offset = frame.lights[index].position - position;
    float d = max(length(offset), 1e-18);
    float ramp = saturate(dot(offset / d, to_light) * frame.lights[index].cone_scale + frame.lights[index].cone_offset);
    to_light = offset / d;
    float window = saturate(1.0 - square(square(d * frame.lights[index].inverse_range)));
    return window * ramp * ramp / dot(frame.lights[index].attenuation, vec3(1.0, d, d * d));
}

// A light with a size makes a highlight no smaller than a point's on a surface of this roughness.
float least_roughness(uint index, vec3 position) {
    bool is_local = LOCAL_LIGHTS && frame.lights[index].is_local != 0.0;
    float angle = LIGHT(index, blur) / (is_local ? max(distance(frame.lights[index].position, position), 1e-18) : 1.0);
    return sqrt(min(0.4 * angle, 1.0));
}
#endif
