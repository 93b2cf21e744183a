#ifndef TRACE_SHADE_GLSL
#define TRACE_SHADE_GLSL
// One surface of the eye's path: its glow, the light that comes straight to it, and the way on.
#include "material/contour.glsl"
#include "trace/direct.glsl"
#include "trace/guides.glsl"
#include "trace/subsurface.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;

vec3 glow_of(const Path path, const Arrival at, const Scatterer it, uint object) {
    if (REFLECTION == REFLECTION_UNLIT) return it.s.diffuse;
    if (!EMISSION) return vec3(0.0);
    uint sides = table(object_place(object, OBJECT_LIGHT)).w;
    if ((sides & (at.is_clockwise ? SIDE_CLOCKWISE : SIDE_COUNTER_CLOCKWISE)) == 0u) return vec3(0.0);
    float density = emitter_density(object, at.triangle, at.is_clockwise, path.travelled + at.along, dot(at.facet, it.s.to_eye));
    vec3 glow = it.s.emission * (1.0 - it.mirror) * (has_layer(LAYER_CLEARCOAT) ? 1.0 - clearcoat_takes(it.s, it.s.to_eye) : 1.0);
    return glow * (path.density > 0.0 ? weight_against(path.density, density) : 1.0);
}

// Ambient light stands for light that bounces, so it does not bounce itself.
vec3 ambient_of(const Path path, const Scatterer it) {
    if (!AMBIENT || REFLECTION == REFLECTION_UNLIT || is(path, PATH_SCATTERED)) return vec3(0.0);
    return it.s.ambient * frame.ambient * it.s.occlusion * (1.0 - it.s.transmission) * (1.0 - it.mirror);
}

float contour_at(const Arrival at) {
    vec3 turned;
    for (int i = 0; i < 3; i++) turned[i] = square(dot(unit(at.normal_steps[0] + float(i > 0) * at.normal_steps[i]), at.point.to_eye));
    return contour(turned.x, turned.yz - turned.x);
}

// A sharp lobe behind a broad one finds small lights so seldom that they sparkle.
void blur(const Path path, inout Surface s) {
    if (!traces(TRACE_DENOISED) || traces(TRACE_FOCUSING | TRACE_SHEET) || !is(path, PATH_SCATTERED)) return;
    s.roughness = max(s.roughness, trace.least_roughness);
    s.clearcoat_roughness = max(s.clearcoat_roughness, trace.least_roughness);
}

// The first surface's glossy light is filtered apart, so its albedo is only that of the broad lobes.
vec3 guide_albedo(const Path path, const Scatterer it) {
    vec3 albedo = broad_albedo(it.s);
    if (!is(path, PATH_STARTED)) return albedo * it.kept;
    if (REFLECTION == REFLECTION_GGX) albedo += specular_albedo(it.s);
    return albedo * it.kept + glass_color(it.s) + min(it.s.emission, 1.0);
}

uint flags_after(const Path path, const Scatterer it, const Onward on) {
    uint flags = path.flags | PATH_STARTED;
    if (is_only_tinted(on)) return flags;
    flags &= ~(PATH_FROM_GROUND | PATH_FOCUSED);
    if (!is_sharp(on)) flags |= PATH_SCATTERED;
    if (!traces(TRACE_FOCUSING) || !on.is_glossy) flags |= PATH_GATHERED;
    else if (is(path, PATH_GATHERED)) flags |= PATH_FOCUSED;
    // As in the rasterizer, glass shows the backdrop, and glass and the classical mirror show a sky that lights nothing.
    bool is_in_glass = is_glass() && on.is_glossy && (on.is_through || it.s.is_inside);
    if (!is_in_glass) flags |= PATH_REFLECTED;
    if (!is_in_glass && !on.is_mirrored && (SKY_LIGHT || !is_glass() || !on.is_glossy)) flags |= PATH_LIT;
    return flags;
}

void main() {
    uint number;
    if (!take_from_group(number)) return;
    Path path = load_path(number);
    Hit hit = load_hit(number);
    Arrival at = arrive(path, hit.record, hit.object);
    Surface s = read_surface(at.point);
    absorb(path, at, s.is_inside);
    disperse(path, s);
    blur(path, s);
    s.favours_faint_lobes = !is(path, PATH_SCATTERED) && bounces_of(path) < 2u;
    Scatterer it = scatterer(s);
    if (is_illustration() && !is(path, PATH_SCATTERED)) path.throughput *= contour_at(at);

    if (EMISSION || AMBIENT || REFLECTION == REFLECTION_UNLIT) {
        vec4 glow = at_eye(path, glow_of(path, at, it, hit.object) + ambient_of(path, it), vec3(0.0));
        if (is(path, PATH_STARTED)) add_glow(path, limited(glow, is(path, PATH_SCATTERED)));
        else store(number, FIELD_GLOW, vec4(glow.rgb, 0.0));
    }
    vec3 albedo = guide_albedo(path, it), normal = it.s.normal;
    if (REFLECTION == REFLECTION_UNLIT) {
        store_guide(path, is(path, PATH_STARTED) ? albedo : vec3(0.0), normal, at.along, false);
        return;
    }

    if (SUBSURFACE && may_scatter(path)) choose_beneath(path, at, it);
    vec2 choices = random_pair(path.sequence, FOR_CHOICES), fate = random_pair(path.sequence, FOR_FATE);
    Onward on = choose_onward(it, random_pair(path.sequence, FOR_DIRECTION), choices.x, fate.y);
    if (may_scatter(path)) {
        Gains gains = no_gains(choices.y);
        gain_direct_light(gains, path, at, it, on, fract(fate.y * 16.0));
        cast_shadow_ray_from(path, gains, at, it);
    }
    store_guide(path, albedo, normal, at.along, is_sharp(on) && may_scatter(path));

    if (!may_scatter(path) && !is_only_tinted(on)) return;
    if (!is(path, PATH_STARTED)) path.glossy_share = on.glossy_share;
    path.flags = flags_after(path, it, on);
    move_on(path, at, it, on);
    send_on(path, fate.x);
}
#endif
