#ifndef TRACE_SUBSURFACE_GLSL
#define TRACE_SUBSURFACE_GLSL
// Subsurface scattering, by a random walk through the inside of the mesh. One colour decides each step's length, and all
// three weigh it, so that each keeps its own radius (Chiang et al. 2016).
#include "trace/scatter.glsl"
#include "trace/walk.glsl"

// A walk that finds no way out in these comes out where it went in. So does one behind a mesh that has no inside.
const uint MOST_SCATTERINGS = 64u;
const uint MOST_WALK_STEPS = 5000u;

// The albedo of one scattering that gives a thick slab this colour (van de Hulst's inversion).
vec3 single_albedo(vec3 color) {
    vec3 root = 4.09712 + 4.20863 * color - sqrt(9.59217 + 41.6808 * color + 17.7126 * color * color);
    return 1.0 - root * root;
}

// Light fades over the radius, which takes many steps in a pale material.
vec3 extinction_of(vec3 color) {
    vec3 stretch = 1.9 - color + 3.5 * (color - 0.8) * (color - 0.8);
    return 3.0 * trace.unit / (max(material.subsurface_radius, 1e-6 * trace.unit) * stretch);
}

vec2 next_random(inout uint state) {
    state = hash(state + 0x9e3779b9u);
    return below_one(uvec2(state, hash(state)));
}

// Moves `at` to where the light went in, and returns the share of it that arrives.
vec3 walk_beneath(const Path path, inout Arrival at, vec3 color, vec2 first_random) {
    vec3 extinction = extinction_of(color), albedo = single_albedo(color), carried = vec3(1.0);
    uint state = hash(path.sequence.seed + wave.step) ^ path.sequence.index, scatterings = 0u, steps = 0u;
    uint own_group = wave.group << GROUP_SHIFT, any_group = ~0u << GROUP_SHIFT;
    Ray ray = Ray(leaving_point(at, true), sample_cosine(-at.facet, first_random), 0.0, false, any_group, own_group, 0u, path.sequence);
    // The walk's density if each colour had decided all its steps, over their mean.
    vec3 densities = vec3(1.0);
    float chosen = floor(spectrum_place(path)), chosen_extinction = chosen == 0.0 ? extinction.r : chosen == 1.0 ? extinction.g : extinction.b;
    Walk w;
    bool is_out;
    do {
        ray.reach = -log(1.0 - next_random(state).x) / chosen_extinction;
        w = walk(ray);
        steps += w.steps;
        is_out = w.nearest.record != NOWHERE;
        densities *= exp(-extinction * w.nearest.along) * (is_out ? vec3(1.0) : extinction / chosen_extinction);
        densities *= 3.0 / max(sum_of(densities), 1e-30);
        if (!is_out) {
            vec2 random = next_random(state);
            carried *= albedo;
            ray.origin += ray.direction * ray.reach;
            ray.direction = direction_at(2.0 * random.x - 1.0, random.y);
        }
        scatterings++;
    } while (!is_out && scatterings < MOST_SCATTERINGS && steps < MOST_WALK_STEPS);

    if (!is_out) return carried * densities * color;
    Arrival exit = arrive(new_path(path.number, ray.origin, ray.direction, carried), w.nearest.record, w.nearest.object);
    at.position = exit.position;
    at.facet = -exit.facet;
    at.clearance = exit.clearance;
    at.lift = vec3(0.0);
    at.point.normal = exit.point.normal;
    return carried * densities;
}

// Either the path goes beneath the surface, or it stays with the other lobes.
void choose_beneath(inout Path path, inout Arrival at, inout Scatterer it) {
    uvec2 bits = random_bits(path.sequence, FOR_WALK);
    vec2 random = below_one(bits);
    bool has_gloss = REFLECTION == REFLECTION_GGX || HIGHLIGHT || MIRROR || is_glass();
    float chance = material.subsurface * (has_gloss ? 0.75 : 1.0);
    if (random.x >= chance) {
        it.kept /= 1.0 - chance;
        it.mirror /= 1.0 - chance;
        return;
    }
    vec3 color = clamp(broad_albedo(it.s) * it.kept, 0.0, 1.0);
    it.kept = walk_beneath(path, at, color, vec2(random.x / chance, random.y)) * material.subsurface / chance;
    it.s.normal = dot(at.point.normal, at.facet) < 0.0 ? -at.point.normal : at.point.normal;
    it.mirror_chance = 0.0;
    it.is_emerging = true;
    path.flags |= PATH_EMERGED;
}
#endif
