#ifndef SHEEN_GLSL
#define SHEEN_GLSL
// Sheen: the light that upright fibres send back, most of all near an outline.
#include "material/charlie.glsl"
#include "material/energy.glsl"
#include "material/spread.glsl"

// Smooth and edge-on, it exceeds 1.
float fitted_albedo(const Surface s, vec3 w) { return table_entry(1.0, abs(dot(s.normal, w)), s.sheen_roughness).x; }

vec3 sheen_value(const Surface s, vec3 l) {
    float n_dot_l = saturate(dot(s.normal, l)), alpha = square(s.sheen_roughness);
    float fibres = charlie_distribution(dot(s.normal, unit(l + s.to_eye)), alpha);
    float fitted = fibres * charlie_visibility(max(n_dot_l, MIN_COSINE), clamp(dot(s.normal, s.to_eye), MIN_COSINE, 1.0), alpha);
    return s.sheen_color * PI * n_dot_l * fitted / max(max(fitted_albedo(s, l), fitted_albedo(s, s.to_eye)), 1.0);
}

// Even over the hemisphere, since the lobe lies where a cosine would seldom go.
vec3 sheen_sample(const Surface s, vec2 random) { return frame_around(s.normal) * direction_at(1.0 - random.y, random.x); }

float sheen_density(const Surface s, vec3 l) { return dot(s.normal, l) > 0.0 ? 0.5 / PI : 0.0; }

vec3 sheen_albedo(const Surface s) { return s.sheen_color * min(fitted_albedo(s, s.to_eye), 1.0); }

float sheen_takes(const Surface s, vec3 w) { return greatest(s.sheen_color) * min(fitted_albedo(s, w), 1.0); }

// Most of it comes from the eye's side.
Spread sheen_spread(const Surface s) { return even_spread(unit(s.normal + s.to_eye - s.normal * dot(s.normal, s.to_eye))); }
#endif
