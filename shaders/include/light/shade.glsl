#ifndef SHADE_GLSL
#define SHADE_GLSL
// The lighting equation: emission, ambient light, the sky, each light, and last the mirror.
#include "material/contour.glsl"
#include "material/gooch.glsl"
#include "light/gouraud.glsl"
#include "material/refraction.glsl"
#include "light/sky_samples.glsl"
#include "light/soft_shadow.glsl"
#include "material/subsurface.glsl"
#include "material/toon.glsl"

vec3 direct_light(uint index, bool has_shadow, Surface s, float visibility) {
    vec3 l;
    float share = arriving(index, s.position, l);
    if (REFLECTION == REFLECTION_TOON) return share * frame.lights[index].diffuse * toon(s, l, visibility);
    if (REFLECTION == REFLECTION_GOOCH) return share * frame.lights[index].diffuse * gooch(s, l, visibility);
    vec3 received = vec3(lambert(s.normal, l) * visibility);
    if (SUBSURFACE) received = mix(received, scattered_light(index, has_shadow, s, l), material.subsurface);
    vec3 color = frame.lights[index].diffuse * broad_reflection(s, l) * received;
    if (GLOSSY) color += frame.lights[index].specular * glossy_reflection(s, l) * visibility;
    return share * color;
}

vec3 all_lights(Surface s) {
    vec3 color = SHADING == SHADING_GOURAUD ? gouraud_color(s, v_plain_diffuse, v_plain_specular) : vec3(0.0);
    for (uint i = 0u; i < SHADOWED_LIGHTS; i++) {
        float visibility = light_visibility(i, s.position, s.smooth_normal, s.facet_normal);
        if (SHADING == SHADING_GOURAUD) {
            vec2 terms = visibility * (i % 2u == 0u ? v_shadowed_terms[i / 2u].xy : v_shadowed_terms[i / 2u].zw);
            color += gouraud_color(s, frame.lights[i].diffuse * terms.x, frame.lights[i].specular * terms.y);
        } else {
            color += direct_light(i, true, s, visibility);
        }
    }
    if (SHADING != SHADING_GOURAUD) {
        for (uint i = SHADOWED_LIGHTS; i < SHADOWED_LIGHTS + PLAIN_LIGHTS; i++) color += direct_light(i, false, s, 1.0);
    }
    return color;
}

vec3 shade(Surface s) {
    if (REFLECTION == REFLECTION_UNLIT) return s.diffuse;
    vec3 color = all_lights(s);
    if (EMISSION) color += s.emission;
    if (AMBIENT) color += s.ambient * frame.ambient * s.occlusion;
    if (SKY_LIGHT) {
        if (REFINING) color += frame.sky_light * sampled_sky_light(s);
        else color += frame.sky_light * filtered_sky_light(s);
    }
    if (TRANSMISSION) color += material.transmission * glass(s);
    if (MIRROR) color = mix(color, sky_radiance(reflect(-s.to_eye, s.normal)), s.reflectivity);
    if (REFLECTION == REFLECTION_TOON || REFLECTION == REFLECTION_GOOCH) color *= contour(s.smooth_normal, s.to_eye);
    return color;
}
#endif
