#ifndef DIFFUSE_TRANSMISSION_GLSL
#define DIFFUSE_TRANSMISSION_GLSL
// Light that is scattered evenly to the far side, as by a leaf or a lampshade.
#include "material/energy.glsl"
#include "material/lambert.glsl"
#include "material/spread.glsl"

vec3 translucent_color(const Surface s) { return s.diffuse_transmission_color * s.diffuse_transmission * scattered_share(s); }

vec3 diffuse_transmission_value(const Surface s, vec3 l) {
    return translucent_color(s) * let_in_and_out(s, specular_entry(s, l).xy) * lambert(-s.normal, l);
}

vec3 diffuse_transmission_sample(const Surface s, vec2 random) { return sample_cosine(-s.normal, random); }

float diffuse_transmission_density(const Surface s, vec3 l) { return cosine_density(-s.normal, l); }

vec3 diffuse_transmission_albedo(const Surface s) { return translucent_color(s) * s.eye_lets_in; }

Spread diffuse_transmission_spread(const Surface s) { return even_spread(-s.normal); }
#endif
