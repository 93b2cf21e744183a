#ifndef THROUGH_GLASS_GLSL
#define THROUGH_GLASS_GLSL
// The light that comes through glass. A ray bends at the surface, finds its way out in a picture of the glass's back
// faces (after Wyman 2005), and bends again.
#include "light/behind.glsl"
#include "light/far_side.glsl"
#include "light/sky_light.glsl"

const uint EXIT_DOUBLINGS = 6u;
const uint EXIT_BISECTIONS = 5u;

struct Exit {
    float path; // from the surface
    vec3 normal; // outward; zero if the glass has no far side
};

bool is_within_glass(vec3 from_eye) {
    vec3 point = to_screen(from_eye);
    float back = texel_at(glass_exits, point.xy).w;
    return back > 0.0 && back < point.z;
}

// Filtered by hand, since a device need not filter 32-bit floats. A lens magnifies these pixels.
vec3 exit_normal(vec2 place) {
    vec2 weight = fract(place / frame.behind_texel - 0.5);
    vec3 sum = vec3(0.0);
    for (uint i = 0u; i < 4u; i++) {
        vec2 corner = vec2(i & 1u, i >> 1u), share = mix(1.0 - weight, weight, corner);
        sum += share.x * share.y * texel_at(glass_exits, place + (corner - 0.5) * frame.behind_texel).xyz;
    }
    return unit(sum);
}

// The distance from the surface to the back face in this pixel, or 0 if there is none behind it.
float depth_of_glass(const Surface s) {
    float back = texel_at(glass_exits, own_place()).w;
    if (back == 0.0 || back > gl_FragCoord.z * (1.0 - 1e-5)) return 0.0;
    return distance_between(gl_FragCoord.z, back, s.position) / dot(-s.to_eye, frame.forward);
}

Exit measured_exit(const Surface s, vec3 direction) {
    float straight = depth_of_glass(s), inside = 0.0, outside = straight;
    for (uint i = 0u; i < EXIT_DOUBLINGS && is_within_glass(s.position + direction * outside); i++) {
        inside = outside;
        outside *= 2.0;
    }
    for (uint i = 0u; i < EXIT_BISECTIONS; i++) {
        float middle = 0.5 * (inside + outside);
        if (is_within_glass(s.position + direction * middle)) inside = middle; else outside = middle;
    }
    vec3 normal = exit_normal(to_screen(s.position + direction * inside).xy);
    return straight > 0.0 ? Exit(0.5 * (inside + outside), dot(normal, direction) > 0.0 ? normal : -s.normal) : Exit(0.0, vec3(0.0));
}

// A stated thickness that is far less than the mesh's means a hollow thing, modelled by its outside alone. That, and
// glass with no back face, is a slab.
Exit find_exit(const Surface s, vec3 direction) {
    Exit measured = measured_exit(s, direction);
    if (!has_layer(LAYER_STATED_THICKNESS)) return measured;
    float depth = measured.path * abs(dot(direction, s.smooth_normal));
    float trust = depth > 0.0 ? smoothstep(0.03, 0.15, s.thickness / depth) : 0.0;
    return Exit(mix(s.thickness, measured.path, trust), unit(mix(-s.normal, measured.normal, trust)));
}

vec4 through_solid(const Surface s, vec3 direction, float roughness) {
    Exit exit = find_exit(s, direction);
    vec3 onward = direction, turned_back = reflect(direction, exit.normal);
    float reflected = 0.0;
    if (exit.normal != vec3(0.0)) {
        onward = refract(direction, -exit.normal, s.ior);
        reflected = s.f90 * fresnel_exact(dot(direction, exit.normal), 1.0 / s.ior);
    }
    // Light that cannot leave here goes on, and is taken to leave the next face as it would have entered this one.
    if (onward == vec3(0.0)) {
        onward = turned_back;
        reflected = 0.0;
    }
    vec4 seen = seen_along(s.position + direction * exit.path, onward, roughness, s.to_eye, false);
    seen = mix(seen, surroundings(turned_back, roughness, s.to_eye), reflected);
    // A body of glass with no far side, such as a pond, is taken to be as deep as it is wide.
    float path = has_layer(LAYER_STATED_THICKNESS) ? s.thickness : exit.path > 0.0 ? exit.path : draw.object_radius;
    vec3 left = after_absorption(path);
    return vec4(seen.rgb * left, 1.0 - (1.0 - seen.a) * luminance(left));
}

// One frame follows the lobe's axis and blurs what it finds. A refined sample draws a direction, and blurs much less.
vec4 through_surface(const Surface s) {
    Spread spread;
    vec3 drawn;
#define FOLLOW(number, name, is_there) if (is_there) { spread = name##_spread(s); drawn = name##_sample(s, pixel_random()); }
    EACH_CLEAR_LOBE(FOLLOW)
    bool is_drawn = REFINING && has_layer(LAYER_ROUGH_GLASS);
    if (is_drawn) {
        if (drawn != vec3(0.0)) spread.axis = drawn;
        spread.roughness *= min(1.5 / sqrt(sqrt(frame.sample_count)), 1.0);
    }
    if (has_layer(LAYER_SOLID_GLASS)) return through_solid(s, spread.axis, spread.roughness);
    return seen_along(s.position, spread.axis, spread.roughness, s.to_eye, !is_drawn);
}

// Red, green and blue each take their own way. Refinement spreads each over its third of the spectrum.
vec4 dispersed(const Surface s) {
    float step_of_ior = (s.ior - 1.0) * 0.025 * material.dispersion;
    float within_band = REFINING ? fract(7.0 * pixel_random().x) - 0.5 : 0.0;
    uint colors = has_layer(LAYER_DISPERSION) ? 3u : 1u;
    vec4 sum = vec4(0.0);
    for (uint color = 0u; color < colors; color++) {
        Surface tinted = s;
        if (colors > 1u) tinted.ior = max(s.ior + step_of_ior * (float(color) - 1.0 + within_band), 1.0);
        vec4 share = colors > 1u ? vec4(equal(uvec3(color), uvec3(0u, 1u, 2u)), 1.0 / 3.0) : vec4(1.0);
        sum += share * through_surface(tinted);
    }
    return sum;
}

// Alpha is the share of the pixel that no longer shows a transparent background.
vec4 light_through_glass(const Surface s) {
    vec3 passed = vec3(0.0);
#define ADD_PASSED(number, name, is_there) if (is_there) passed += name##_albedo(s) * left_for(number, s, s.to_eye);
    EACH_CLEAR_LOBE(ADD_PASSED)
    vec4 seen = dispersed(s);
    // One alpha cannot filter colours, so the tint is what a white page would show.
    float clear = min(passed.r, min(passed.g, passed.b));
    vec4 light = vec4(passed * seen.rgb + (passed - clear) * (1.0 - seen.a), 1.0 - clear * (1.0 - seen.a));
    // Glass mirrors the sky even where that lights nothing.
    if (REFLECTION != REFLECTION_GGX || !SKY_LIGHT) {
        vec3 mirrored = REFLECTION == REFLECTION_GGX ? specular_albedo(s) : vec3(fresnel_exact(dot(s.normal, s.to_eye), s.ior));
        light.rgb += s.transmission * mirrored * mirrored_sky(reflect(-s.to_eye, s.normal), s.roughness);
    }
    return light;
}
#endif
