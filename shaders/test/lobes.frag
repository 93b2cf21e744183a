#version 460
// Lays one lobe, or the whole stack, out for src/render/tests/lobes.rs. The surface faces z, with its tangent along x.
// Each pixel is a direction: the picture's width is a turn about y, and its height runs along y.
#define POSSIBLE_LAYERS ALL_LAYERS
#include "frame/draw.glsl"
#include "material/read_surface.glsl"
#include "material/stack.glsl"

layout(location = 0) out vec4 out_value_and_density;
layout(location = 1) out vec4 out_swapped_value_and_albedo;
layout(location = 2) out vec4 out_sample;
layout(location = 3) out vec4 out_sample_weight;

// The test sends these in place of a light's matrix. A number that no lobe has means the stack.
#define EYE draw.light_clip_from_world[0].xyz
#define CHOSEN(number) (uint(draw.light_clip_from_world[0].w) == number)

// Below the surface, the eye is within any solid glass.
Surface seen_from(vec3 eye) {
    Coordinates at = Coordinates(vec2(0.5), vec2(0.0), vec2(0.0));
    vec3 none = vec3(0.0), up = vec3(0.0, 0.0, 1.0);
    return read_surface(MeshPoint(none, eye, none, none, up * eye.z, up, vec4(1.0, 0.0, 0.0, 1.0), 1.0, 1.0, eye.z < 0.0, MapPoint(at, at, vec4(1.0))));
}

vec4 value_and_density(const Surface s, vec3 l) {
    Kinds kinds = stack_value(s, l);
    vec4 result = vec4(kinds.broad + kinds.glossy + kinds.clear, stack_density(s, l));
#define READ(number, name, is_there) if (is_there) if (CHOSEN(number)) result = vec4(name##_value(s, l), name##_density(s, l));
    EACH_LOBE(READ)
    return result;
}

// Independent numbers, as a chi-squared test needs (Jarzynski and Olano's pcg3d).
vec3 random_numbers() {
    uvec3 v = uvec3(gl_FragCoord.xy, 1u) * 1664525u + 1013904223u;
    for (uint round = 0u; round < 3u; round++) {
        v.x += v.y * v.z;
        v.y += v.z * v.x;
        v.z += v.x * v.y;
        v ^= v >> 16u;
    }
    return vec3(v >> 8u) / 16777216.0;
}

void main() {
    vec2 place = gl_FragCoord.xy * frame.inverse_size;
    vec3 l = direction_at(2.0 * place.y - 1.0, place.x).xzy, random = random_numbers();
    Surface s = seen_from(EYE);
    vec3 drawn = stack_sample(s, random);
    float albedo = 0.0;
#define DRAW(number, name, is_there) if (is_there) if (CHOSEN(number)) { drawn = name##_sample(s, random.xy); albedo = name##_albedo(s).g; }
    EACH_LOBE(DRAW)

    // One loop, so that the lobes' code is here only once.
    vec4 found;
    for (uint i = 0u; i < 3u; i++) {
        found = value_and_density(seen_from(i == 1u ? l : EYE), i == 0u ? l : i == 1u ? EYE : drawn);
        if (i == 0u) out_value_and_density = found;
        if (i == 1u) out_swapped_value_and_albedo = vec4(found.rgb, albedo);
    }
    out_sample = vec4(drawn, 0.0);
    out_sample_weight = drawn == vec3(0.0) || found.w == 0.0 ? vec4(0.0) : found / (PI * found.w);
}
