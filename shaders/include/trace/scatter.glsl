#ifndef TRACE_SCATTER_GLSL
#define TRACE_SCATTER_GLSL
// A material as a path meets it: the shared stack of lobes, under the classical materials' perfect mirror.
#include "material/read_surface.glsl"
#include "material/stack.glsl"
#include "trace/arrival.glsl"

// A lobe that is no rougher than this carries an image, in the directions that have this density in a steradian.
const float SHARP_ROUGHNESS = 0.12;
const float SHARP_DENSITY = 20.0;

struct Scatterer {
    Surface s;
    vec3 mirror;
    float mirror_chance;
    vec3 kept; // by the stack
    bool is_emerging; // from a walk beneath the surface: it is matte, and `kept` is its colour
};

// A normal that leans away from the eye would mirror the inside of the surface.
vec3 facing(vec3 normal, vec3 to_eye) { return unit(normal + to_eye * max(0.02 - dot(normal, to_eye), 0.0)); }

Scatterer scatterer(Surface s) {
    s.normal = facing(s.normal, s.to_eye);
    if (has_layer(LAYER_CLEARCOAT)) s.clearcoat_normal = facing(s.clearcoat_normal, s.to_eye);
    if (has_layer(LAYER_ANISOTROPY)) s.grain = across(s.normal, s.grain);
    face_eye(s);
    vec3 mirror = MIRROR ? clamp(s.reflectivity, 0.0, 1.0) : vec3(0.0), kept = 1.0 - mirror;
    if (REFLECTION != REFLECTION_GGX) {
        if (is_glass()) mirror += kept * s.transmission * fresnel_exact(dot(s.normal, s.to_eye), relative_ior(s));
        // The classical terms are simply added, which could make light. A highlight reflects most head-on.
        Surface head_on = s;
        head_on.to_eye = s.normal;
        vec3 highlighted = HIGHLIGHT ? highlight_albedo(head_on) * (1.0 - s.transmission) : vec3(0.0);
        kept /= max(greatest(s.diffuse + highlighted), 1.0);
    }
    float rest = REFLECTION == REFLECTION_GGX ? greatest(kept) : greatest((1.0 - mirror) * (s.diffuse + 0.05));
    float mirror_chance = min(greatest(mirror) / max(greatest(mirror) + rest, 1e-9), 1.0);
    if (mirror_chance > 0.0 && mirror_chance < 1.0) mirror_chance = sqrt(mirror_chance) / (sqrt(mirror_chance) + sqrt(1.0 - mirror_chance));
    return Scatterer(s, mirror, mirror_chance, kept, false);
}

struct Response {
    Kinds value;
    float density;
};

Response respond(const Scatterer it, vec3 l) {
    Kinds value = stack_value(it.s, l);
    float density = stack_density(it.s, l) * (1.0 - it.mirror_chance);
    if (SUBSURFACE && it.is_emerging) return Response(Kinds(it.kept * lambert(it.s.normal, l), vec3(0.0), vec3(0.0)), cosine_density(it.s.normal, l));
    float unscattered = SUBSURFACE ? 1.0 - material.subsurface : 1.0;
    return Response(Kinds(value.broad * it.kept * unscattered, value.glossy * it.kept, value.clear * it.kept), density);
}

// Classical glass has a mirror for all but the lamps, whose image is its highlight.
vec3 unlamped_glossy(const Scatterer it, Kinds value) { return value.glossy * (REFLECTION == REFLECTION_GGX ? 1.0 : 1.0 - it.s.transmission); }

bool passes_through(const Scatterer it, vec3 l) {
    return (is_glass() || has_layer(LAYER_DIFFUSE_TRANSMISSION)) && !it.is_emerging && dot(it.s.normal, l) < 0.0;
}

bool has_sharp_base(const Scatterer it) { return (REFLECTION == REFLECTION_GGX || is_glass()) && it.s.roughness <= SHARP_ROUGHNESS; }

bool has_sharp_lobe(const Scatterer it) {
    return MIRROR || has_sharp_base(it) || (has_layer(LAYER_CLEARCOAT) && it.s.clearcoat_roughness <= SHARP_ROUGHNESS);
}

// No lobe is smoother than MIN_ROUGHNESS, whose blur would add up between two mirrors. So the core of such a lobe is drawn
// together into the one direction that a perfect surface has.
vec3 perfected(const Scatterer it, vec3 l, bool is_through) {
    const float CORE = 0.9998; // a cosine
    vec3 beyond = has_layer(LAYER_SOLID_GLASS) ? refract(-it.s.to_eye, it.s.normal, 1.0 / relative_ior(it.s)) : -it.s.to_eye;
    vec3 perfect = is_through ? beyond : reflect(-it.s.to_eye, it.s.normal);
    return has_sharp_base(it) && it.s.roughness <= MIN_ROUGHNESS && dot(l, perfect) > CORE ? perfect : l;
}

// The way that a path goes on.
struct Onward {
    vec3 direction;
    Response response; // no density for the mirror
    vec3 weight;
    float glossy_share;
    bool is_mirrored;
    bool is_glossy; // or clear; chosen by chance where broad lobes send light the same way
    bool is_through;
};

Onward choose_onward(const Scatterer it, vec2 random, float choice, float kind) {
    Onward on;
    on.is_mirrored = choice < it.mirror_chance;
    choice = min((choice - it.mirror_chance) / max(1.0 - it.mirror_chance, 1e-9), 0.9999999);
    on.direction = SUBSURFACE && it.is_emerging ? sample_cosine(it.s.normal, random) : stack_sample(it.s, vec3(random, choice));
    on.response = respond(it, on.direction);
    if (on.is_mirrored || on.direction == vec3(0.0)) on.response.density = 0.0;

    float scale = on.response.density > 0.0 ? 1.0 / (PI * on.response.density) : 0.0;
    vec3 broad = on.response.value.broad * scale, glossy = (unlamped_glossy(it, on.response.value) + on.response.value.clear) * scale;
    if (on.is_mirrored) {
        on.direction = reflect(-it.s.to_eye, it.s.normal);
        glossy = it.mirror / it.mirror_chance;
    }
    on.direction = unit(on.direction);
    on.glossy_share = sum_of(glossy) / max(sum_of(broad + glossy), 1e-18);
    on.is_glossy = kind < on.glossy_share;
    on.is_through = passes_through(it, on.direction);
    on.weight = broad + glossy;
    // Here the kind decides which light the path may count.
    if (traces(TRACE_FOCUSING | TRACE_SHEET)) {
        on.weight = on.is_glossy ? glossy / on.glossy_share : broad / max(1.0 - on.glossy_share, 1e-9);
        on.glossy_share = float(on.is_glossy);
    }
    return on;
}

bool is_sharp(const Scatterer it, const Onward on) {
    return on.is_glossy && (on.is_mirrored || (has_sharp_lobe(it) && on.response.density > SHARP_DENSITY));
}

// A sheet only tints what it lets through. That is no bounce, as it is none for a shadow ray.
bool is_only_tinted(const Onward on) { return traces(TRACE_SHEET) && on.is_through && on.is_glossy; }

// Beer's law. A back face knows its own glass, even if the path began inside it.
void absorb(inout Path path, const Arrival at, bool is_leaving_glass) {
    if (!traces(TRACE_HISTORY)) return;
    if (is_leaving_glass) path.absorption = material.absorption * trace.unit;
    path.throughput *= exp(-min(path.absorption * at.along, 80.0));
}

// Red, green and blue each have a third of the range of indices. A path keeps to one place in it.
float spectrum_place(const Path path) { return 3.0 * below_one(sobol_bits(path.sequence, FOR_SPECTRUM)).x; }

void disperse(const Path path, inout Surface s) {
    if (has_layer(LAYER_DISPERSION)) s.ior = max(s.ior + (s.ior - 1.0) * 0.025 * material.dispersion * (spectrum_place(path) - 1.5), MIN_IOR);
}

void keep_one_color(inout Path path) {
    if (!has_layer(LAYER_DISPERSION) || is(path, PATH_DISPERSED)) return;
    path.throughput *= 3.0 * vec3(equal(vec3(floor(spectrum_place(path))), vec3(0.0, 1.0, 2.0)));
    path.flags |= PATH_DISPERSED;
}

void move_on(inout Path path, const Arrival at, const Scatterer it, const Onward on) {
    path.origin = leaving_point(at, on.is_through);
    path.direction = on.is_glossy ? perfected(it, on.direction, on.is_through) : on.direction;
    path.throughput *= on.weight;
    path.width = at.width;
    if (is_only_tinted(on)) {
        path.travelled += at.along;
        return;
    }
    path.flags += 1u;
    path.density = on.response.density;
    path.travelled = 0.0;
    if (has_layer(LAYER_SOLID_GLASS) && on.is_through) {
        keep_one_color(path);
        path.absorption = it.s.is_inside ? vec3(0.0) : material.absorption * trace.unit;
        path.flags = it.s.is_inside ? path.flags & ~PATH_IN_GLASS : path.flags | PATH_IN_GLASS;
        path.ior = it.s.is_inside ? 1.0 : it.s.ior;
    }
}
#endif
