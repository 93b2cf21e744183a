#ifndef ENERGY_GLSL
#define ENERGY_GLSL
// How glTF's base layer shares out light. What the microfacets lose by masking is put back (Kulla and Conty 2017), and
// what lies beneath them gets only what they leave, alike for light and eye. So the whole is reciprocal, and never
// reflects more than it receives.
#include "material/fresnel.glsl"

// The table's first square is for GGX, and its second for sheen. See albedo_table.frag.
vec4 table_entry(float square_number, float cosine, float roughness) {
    vec2 texel = vec2(sqrt(saturate(cosine)), roughness) * float(ALBEDO_TABLE_SIZE - 1u) + 0.5;
    vec2 at = (texel / float(ALBEDO_TABLE_SIZE) + vec2(0.0, square_number)) * vec2(1.0, 0.5);
    return textureLod(sampler2D(albedo_table, smooth_sampler), at, 0.0);
}

// The albedo of one bounce is f0 * x + f90 * y. z and w are the means of x and y over the hemisphere.
vec4 ggx_entry(float cosine, float roughness) { return table_entry(0.0, cosine, roughness); }

// Along the grain, and across it.
vec2 stretched_alpha(const Surface s) { return vec2(mix(square(s.roughness), 1.0, square(s.anisotropy)), square(s.roughness)); }

// For light along w, from either side. Under anisotropy it is that of an even roughness that loses about as much.
vec4 specular_entry(const Surface s, vec3 w) {
    float cosine = abs(dot(s.normal, w));
    if (!has_layer(LAYER_ANISOTROPY)) return ggx_entry(cosine, s.roughness);
    vec2 squares = stretched_alpha(s) * stretched_alpha(s);
    float overall = 0.5 * (squares.x + squares.y);
    float toward_w = dot(squares, vec2(square(dot(w, s.grain)), square(dot(w, cross(s.normal, s.grain))))) + overall * cosine * cosine;
    return vec4(ggx_entry(cosine, sqrt(sqrt(min(toward_w, overall)))).xy, ggx_entry(cosine, sqrt(sqrt(overall))).zw);
}

float lost_share(vec2 entry) { return max(1.0 - entry.x - entry.y, 0.0); }

vec3 one_bounce_albedo(const Surface s, vec3 f0, float f90, vec2 entry) {
    vec3 plain = f0 * entry.x + f90 * entry.y;
    if (!has_layer(LAYER_IRIDESCENCE)) return plain;
    // The film is seen at the angle for which Schlick's term has the lobe's mean.
    float cosine = 1.0 - pow(max(entry.y / (entry.x + entry.y), 1e-9), 0.2);
    return fresnel_schlick(s, f0, f90, cosine) * (entry.x + entry.y);
}

// The colour of light that bounced among the microfacets more than once.
vec3 many_bounce_tint(vec3 f0, float f90, vec4 entry) {
    vec3 mean_fresnel = f0 + (f90 - f0) / 21.0;
    float mean_albedo = entry.z + entry.w;
    return mean_fresnel * mean_fresnel * mean_albedo / (1.0 - mean_fresnel * (1.0 - mean_albedo));
}

// What the dielectric's facets let in. glTF goes by the colour that they reflect most.
float let_in(const Surface s, vec2 entry) {
    float bounced = many_bounce_tint(vec3(greatest(s.f0)), s.f90, s.eye_entry).r * lost_share(entry);
    return max(1.0 - greatest(one_bounce_albedo(s, s.f0, s.f90, entry)) - bounced, 0.0);
}

void face_eye(inout Surface s) {
    if (REFLECTION != REFLECTION_GGX) return;
    vec4 entry = specular_entry(s, s.to_eye);
    vec3 tint = mix(many_bounce_tint(s.f0, s.f90, entry), many_bounce_tint(min(s.diffuse, 1.0), 1.0, entry), s.metallic);
    s.eye_entry = entry;
    s.many_bounce_albedo = tint * lost_share(entry.xy);
    s.eye_lets_in = let_in(s, entry.xy);
    s.mean_lets_in = let_in(s, entry.zw);
}

// For light that is scattered evenly between its way in and its way out. Its mean over the light is eye_lets_in.
float let_in_and_out(const Surface s, vec2 light_entry) {
    float way_in = let_in(s, light_entry), mean = s.mean_lets_in;
    // A film's mean is known only roughly, and too low a guess would make light.
    if (has_layer(LAYER_IRIDESCENCE)) mean = mix(mean, max(mean, max(way_in, s.eye_lets_in)), s.iridescence);
    return way_in * s.eye_lets_in / max(mean, 1e-4);
}

// The share that is neither metal nor glass, and so is scattered evenly. Nothing is, back into solid glass.
float scattered_share(const Surface s) { return s.is_inside ? 0.0 : (1.0 - s.metallic) * (1.0 - s.transmission); }

vec3 glass_color(const Surface s) { return s.diffuse * (1.0 - s.metallic) * s.transmission; }
#endif
