#ifndef TRACE_SHADE_GLSL
#define TRACE_SHADE_GLSL
// One surface of the eye's path: its glow, the light that comes straight to it, and the way on.
#include "trace/bindings.glsl"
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

vec3 glossy_albedo(const Scatterer it) {
    return (REFLECTION == REFLECTION_GGX ? specular_albedo(it.s) : it.s.specular) * it.kept + glass_color(it.s);
}

// The glossy channel holds a sharp lobe's image where there is one, guided by what it shows. Else it holds all the gloss,
// guided by its own colour.
void guide_denoiser(inout Path path, Hit hit, const Arrival at, const Scatterer it, bool is_followed) {
    vec3 broad = broad_albedo(it.s) * it.kept;
    if (is(path, PATH_STARTED)) {
        vec3 glow = REFLECTION == REFLECTION_UNLIT || !EMISSION ? vec3(0.0) : it.s.emission / trace.white;
        // A path that a mirror happens to scatter says nothing of what the mirror shows.
        if (has_sharp_lobe(it)) hit.luck *= sqrt(saturate(sum_of(broad + glow) / max(sum_of(broad + glow + glossy_albedo(it) + it.mirror), 1e-9)));
        if (!is_followed) store_later_guide(path, hit, broad + glossy_albedo(it) + glow, it.s.normal);
        return;
    }
    float gloss = max(greatest(glossy_albedo(it) + it.mirror), is_illustration() ? 1.0 : 0.0);
    if (has_layer(LAYER_CLEARCOAT)) gloss += clearcoat_takes(it.s, it.s.to_eye);
    store_first_guide(path, REFLECTION == REFLECTION_UNLIT ? vec3(0.0) : broad, it.s.normal, at.along, gloss);
    bool has_gloss = (REFLECTION == REFLECTION_GGX || HIGHLIGHT) && !is_illustration();
    if (has_gloss && !has_sharp_lobe(it)) store_later_guide(path, hit, glossy_albedo(it) / max(gloss, 1e-6), it.s.normal);
    if (!is_followed) path.flags |= PATH_GUIDED;
}

uint flags_after(const Path path, const Scatterer it, const Onward on) {
    uint flags = path.flags | PATH_STARTED;
    if (is_only_tinted(on)) return flags;
    flags &= ~(PATH_FROM_GROUND | PATH_FOCUSED);
    if (!is_sharp(it, on)) flags |= PATH_SCATTERED;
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
    notice_blend(path, hit);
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
    if (REFLECTION == REFLECTION_UNLIT) {
        guide_denoiser(path, hit, at, it, false);
        return;
    }

    Scatterer entered = it;
    if (SUBSURFACE && may_scatter(path)) choose_beneath(path, at, it);
    vec2 choices = random_pair(path.sequence, FOR_CHOICES), fate = random_pair(path.sequence, FOR_FATE);
    Onward on = choose_onward(it, random_pair(path.sequence, FOR_DIRECTION), choices.x, fate.y);
    guide_denoiser(path, hit, at, entered, is_sharp(it, on) && (may_scatter(path) || is_only_tinted(on)));
    bool is_first = !is(path, PATH_STARTED);
    if (is_first) path.glossy_share = float(has_sharp_base(it) || !has_sharp_lobe(it));
    if (may_scatter(path)) {
        Gains gains = no_gains(choices.y);
        gain_direct_light(gains, path, at, it, on, fract(fate.y * 16.0));
        cast_shadow_ray_from(path, gains, at, it);
    }

    if (!may_scatter(path) && !is_only_tinted(on)) return;
    if (is_first) path.glossy_share = has_sharp_lobe(it) ? float(is_sharp(it, on)) : on.glossy_share;
    path.flags = flags_after(path, it, on);
    move_on(path, at, it, on);
    send_on(path, fate.x);
}
#endif
