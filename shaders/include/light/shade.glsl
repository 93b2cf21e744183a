#ifndef SHADE_GLSL
#define SHADE_GLSL
// The lighting equation: emission, ambient light, the sky, each light, and last the mirror.
#include "material/contour.glsl"
#include "material/gooch.glsl"
#include "light/gouraud.glsl"
#include "light/sky_samples.glsl"
#include "light/visibility.glsl"
#include "light/through_glass.glsl"
#include "material/subsurface.glsl"
#include "material/toon.glsl"

vec3 direct_light(uint index, bool has_shadow, const Surface s, float visibility) {
    vec3 l;
    float share = arriving(index, s.position, l);
    if (REFLECTION == REFLECTION_TOON) return share * LIGHT(index, diffuse) * toon(s, l, visibility, picture_pixel(gl_FragCoord.xy));
    if (REFLECTION == REFLECTION_GOOCH) return share * LIGHT(index, diffuse) * gooch(s, l, visibility);
    Surface blurred = s;
    blurred.roughness = max(s.roughness, least_roughness(index, s.position));
    if (has_layer(LAYER_CLEARCOAT)) blurred.clearcoat_roughness = max(s.clearcoat_roughness, least_roughness(index, s.position));
    Kinds value = stack_value(blurred, l);
    vec3 broad = value.broad * visibility, sharp = value.glossy;
    if (SUBSURFACE) broad = mix(broad, broad_albedo(s) * scattered_light(index, has_shadow, s, l), material.subsurface);
    // Through smooth glass a lamp would be a stray dot.
    if (has_layer(LAYER_ROUGH_GLASS)) sharp += value.clear * after_absorption(s.thickness) * smoothstep(0.1, 0.3, sheet_roughness(s));
    return share * (LIGHT(index, diffuse) * broad + LIGHT(index, specular) * sharp * visibility);
}

#ifdef CARRIES_UNIFORMS // which leaves no room for what Gouraud shading hands on
vec3 plain_lights_by_vertex(const Surface s) { return vec3(0.0); }
vec3 light_by_vertex(uint index, const Surface s) { return vec3(0.0); }
#else
vec3 plain_lights_by_vertex(const Surface s) { return gouraud_color(s, v_plain_diffuse, v_plain_specular); }

vec3 light_by_vertex(uint index, const Surface s) {
    vec2 terms = index % 2u == 0u ? v_shadowed_terms[index / 2u].xy : v_shadowed_terms[index / 2u].zw;
    return gouraud_color(s, frame.lights[index].diffuse * terms.x, frame.lights[index].specular * terms.y);
}
#endif

// A plain surface that faces away from a light needs no shadow.
bool may_be_lit(const Surface s, vec3 l) {
    return REFLECTION > REFLECTION_GGX || SHADING == SHADING_GOURAUD || SUBSURFACE || LAYERS != 0u || dot(s.normal, l) > 0.0;
}

vec3 all_lights(const Surface s) {
    vec3 color = SHADING == SHADING_GOURAUD ? plain_lights_by_vertex(s) : vec3(0.0);
    for (uint i = 0u; i < SHADOWED_LIGHTS; i++) {
        vec3 l;
        arriving(i, s.position, l);
        Surface lit = lit_side(s, l);
        float visibility = may_be_lit(s, l) ? light_visibility(i, lit.position, lit.smooth_normal, s.facet_normal) : 0.0;
        color += SHADING == SHADING_GOURAUD ? visibility * light_by_vertex(i, s) : direct_light(i, true, s, visibility);
    }
    if (SHADING != SHADING_GOURAUD) {
        for (uint i = SHADOWED_LIGHTS; i < SHADOWED_LIGHTS + PLAIN_LIGHTS; i++) color += direct_light(i, false, s, 1.0);
    }
    return color;
}

// Alpha is below 1 only where glass shows a transparent background.
vec4 shade(const Surface s) {
    if (REFLECTION == REFLECTION_UNLIT) return vec4(s.diffuse, 1.0);
    vec3 color = all_lights(s);
    if (EMISSION) color += s.emission * (has_layer(LAYER_CLEARCOAT) ? 1.0 - clearcoat_takes(s, s.to_eye) : 1.0);
    if (AMBIENT) color += s.ambient * CARRIED(frame, ambient) * s.occlusion * (1.0 - s.transmission);
    if (SKY_LIGHT) {
        if (REFINING) color += CARRIED(frame, sky_light) * sampled_sky_light(s);
        else color += CARRIED(frame, sky_light) * filtered_sky_light(s);
    }
    vec4 through = is_glass() ? light_through_glass(s) : vec4(0.0, 0.0, 0.0, 1.0);
    color += through.rgb;
    if (MIRROR) color = mix(color, sky_radiance(reflect(-s.to_eye, s.normal)), s.reflectivity);
    if (REFLECTION == REFLECTION_TOON || REFLECTION == REFLECTION_GOOCH) {
        float turned = square(dot(s.smooth_normal, s.to_eye));
        color *= contour(turned, vec2(dFdx(turned), dFdy(turned)));
    }
    // A highlight must cover the page to show on it.
    return vec4(color, is_glass() && BACKGROUND == BACKGROUND_TRANSPARENT ? saturate(max(through.a, greatest(color))) : 1.0);
}
#endif
