#ifndef TRACE_DIRECT_GLSL
#define TRACE_DIRECT_GLSL
// The light that comes straight to a surface from the lamps, the sky and what glows, and that photons have brought.
//
// A caustic is counted once. Photons follow the glossy and clear lobes of what focuses, and all other lobes gather them.
// So a path that has gathered leaves the lamps and the sky's glare to the photons, as long as it only goes on by such lobes.
#include "material/gooch.glsl"
#include "material/toon.glsl"
#include "trace/emitters.glsl"
#include "trace/gains.glsl"
#include "trace/photons.glsl"
#include "trace/scatter.glsl"
#include "trace/sky.glsl"

bool leaves_to_photons(const Path path) { return traces(TRACE_FOCUSING) && is(path, PATH_GATHERED); }

// What is seen through a sheet is found by the path that goes on, and by the shadow rays that pass it.
vec3 clear_part(Kinds value) { return traces(TRACE_SHEET) ? vec3(0.0) : value.clear; }

vec4 lamp_light(const Path path, uint index, Kinds value, float share) {
    vec3 glossy = leaves_to_photons(path) ? vec3(0.0) : frame.lights[index].specular * (value.glossy + clear_part(value));
    return limited(at_eye(path, frame.lights[index].diffuse * value.broad, glossy) * share, is(path, PATH_STARTED));
}

void gain_from_lamp(inout Gains gains, uint index, Lamp lamp, vec4 light, vec3 l) {
    if (index < SHADOWED_LIGHTS) offer(gains, light, l, reach_to(lamp, l));
    else gains.certain += light;
}

bool is_illustration() { return REFLECTION == REFLECTION_TOON || REFLECTION == REFLECTION_GOOCH; }

vec3 illustrated(const Surface s, vec3 l, float visibility, vec2 pixel) {
    return REFLECTION == REFLECTION_TOON ? toon(s, l, visibility, pixel) : gooch(s, l, visibility);
}

void gain_lamp(inout Gains gains, const Path path, const Arrival at, const Scatterer it, const Onward on, uint index, vec2 on_disc) {
    Lamp lamp = lamp_seen_from(index, at.position);
    vec3 l = lamp_direction(lamp, on_disc);
    if (is_illustration() && !is(path, PATH_SCATTERED)) {
        vec2 pixel = picture_pixel(vec2(pixel_of(path.number)) + 0.5);
        vec3 strength = lamp_share(index, lamp, l) * frame.lights[index].diffuse * (1.0 - it.mirror), shaded = illustrated(it.s, l, 0.0, pixel);
        gains.certain += at_eye(path, vec3(0.0), strength * shaded);
        gain_from_lamp(gains, index, lamp, at_eye(path, vec3(0.0), strength * (illustrated(it.s, l, 1.0, pixel) - shaded)), l);
        return;
    }
    Response response = respond(it, l);
    float weight = traces(TRACE_SIZED_LAMPS) ? weight_against(lamp_density(lamp, l), response.density) : 1.0;
    gain_from_lamp(gains, index, lamp, lamp_light(path, index, response.value, lamp_share(index, lamp, l) * weight), l);
    // A lamp is no surface, so the lobe's own direction is held against it here.
    if (traces(TRACE_SIZED_LAMPS) && on.response.density > 0.0 && meets_lamp(lamp, on.direction)) {
        float density = lamp_density(lamp, on.direction);
        float share = lamp_share(index, lamp, on.direction) * weight_against(on.response.density, density) * density / on.response.density;
        gain_from_lamp(gains, index, lamp, lamp_light(path, index, on.response.value, share), on.direction);
    }
}

void gain_sample(inout Gains gains, const Path path, LightSample light, float density, vec3 broad, vec3 glossy) {
    vec3 strength = light.radiance * (light.solid_angle * weight_against(light.density, density) / PI);
    offer(gains, limited(at_eye(path, broad * strength, glossy * strength), is(path, PATH_STARTED)), light.direction, light.reach);
}

void gain_sky(inout Gains gains, const Path path, const Scatterer it, uvec2 random) {
    LightSample sky = sample_sky(random, false);
    Response response = respond(it, sky.direction);
    bool sees_backdrop = BACKGROUND != BACKGROUND_SKY && !is(path, PATH_REFLECTED);
    vec3 clear = clear_part(response.value) * (sees_backdrop ? 0.0 : is(path, PATH_LIT) ? frame.sky_light : 1.0);
    vec3 glossy = (unlamped_glossy(it, response.value) * frame.sky_light + clear) * (leaves_to_photons(path) ? gentle_share(sky.radiance) : 1.0);
    gain_sample(gains, path, sky, response.density, response.value.broad * frame.sky_light, glossy);
}

void gain_emitters(inout Gains gains, const Path path, const Arrival at, const Scatterer it, uvec2 random, float choice) {
    bool is_two_sided = is_glass() || has_layer(LAYER_DIFFUSE_TRANSMISSION);
    LightSample glow = sample_emitters(at.position, is_two_sided ? vec3(0.0) : it.s.normal, random, choice);
    Response response = respond(it, glow.direction);
    gain_sample(gains, path, glow, response.density, response.value.broad, unlamped_glossy(it, response.value) + clear_part(response.value));
}

void gain_caustic(const Path path, const Arrival at, const Scatterer it) {
    Caustic caustic = caustic_at(path, at.position, at.facet);
    Kinds value = respond(it, caustic.direction).value;
    vec3 glossy = traces(TRACE_FOCUSING) ? vec3(0.0) : value.glossy + clear_part(value);
    vec4 broad = limited(at_eye(path, value.broad * caustic.strength, vec3(0.0)), is(path, PATH_SCATTERED));
    add_caustic(path, broad + limited(at_eye(path, vec3(0.0), glossy * caustic.strength), true));
}

void gain_direct_light(inout Gains gains, const Path path, const Arrival at, const Scatterer it, const Onward on, float choice) {
    uvec2 random = random_bits(path.sequence, FOR_LIGHT);
    vec2 on_disc = disc_point(below_one(random));
    uint index = 0u;
    if (LAMP_COUNT > 0u) {
        [[dont_unroll]] do {
            gain_lamp(gains, path, at, it, on, index, on_disc);
            index++;
        } while (index < LAMP_COUNT);
    }
    if (SKY_LIGHT) gain_sky(gains, path, it, random);
    if (traces(TRACE_EMITTERS)) gain_emitters(gains, path, at, it, random, choice);
    if (traces(TRACE_CAUSTICS)) gain_caustic(path, at, it);
    if (PLAIN_LIGHTS > 0u || is_illustration()) add_direct_light(path, gains.certain);
}

void cast_shadow_ray_from(const Path path, const Gains gains, const Arrival at, const Scatterer it) {
    // Light that grazes a coarse mesh would show its facets as steps in the edge of the shade.
    bool is_through = passes_through(it, gains.direction);
    float grazing = is_through || is_glass() ? 0.0 : 1.0 - smoothstep(0.1, 0.3, dot(at.facet, gains.direction));
    vec3 origin = leaving_point(at, is_through) + grazing * at.lift;
    // The ray ends at the same point, a little short of it.
    Gains aimed = gains;
    float reach = gains.reach;
    if (reach < 1e-3 * FAR) {
        vec3 way = at.position - origin + gains.direction * gains.reach;
        aimed.direction = unit(way);
        reach = 0.999 * length(way) - at.clearance;
    }
    cast_shadow_ray(path, aimed, origin, reach);
}
#endif
