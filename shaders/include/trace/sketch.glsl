#ifndef TRACE_SKETCH_GLSL
#define TRACE_SKETCH_GLSL
// What a ray must know of any material as it passes: its cover, its tint and its glow. A device need not be able to
// choose among images, so `sketches.rs` copies the few maps that this takes into one buffer.
#include "material/microfacet.glsl"
#include "trace/objects.glsl"

// A sketch's texels.
const uint SKETCH_TINT = 0u; // of a sheet, and the opacity
const uint SKETCH_VEIL = 1u; // the cutoff, the reflectance, and the first and the end of the maps that multiply the tint
const uint SKETCH_GLOW = 2u; // and its map, or 0
const uint SKETCH_MASK = 3u; // whether it is cut out, whether its maps hold the share that passes, and the reflectance edge-on
const uint SKETCH_MAP_TEXELS = 3u;

uint sketch_of(uint object) { return table(object_place(object, OBJECT_LIGHT)).y; }

vec4 sketch_uvs(Face face, vec3 weights) {
    vec4 uvs = face_uvs(face) * weights;
    if (!traces(TRACE_PROJECTED_SKETCHES)) return uvs;
    uvec4 kind = table(object_place(face.object, OBJECT_PROJECTOR));
    Projector projector = Projector(kind.x, kind.y);
    mat3 positions, normals;
    face_in_proxy(face, positions, normals);
    vec3 p = positions * weights, n = normals * weights;
    return kind.x == PROJECTION_NONE ? uvs : vec4(project(projector, p, n, projection_face(projector, p, n)), uvs.zw);
}

ivec2 wrapped(vec2 texel, vec2 size, uvec2 wrap) {
    // From its centre, since mod(size, size) can give size where a GPU divides by a reciprocal.
    texel += 0.5;
    vec2 mirrored = size - abs(mod(texel, 2.0 * size) - size);
    texel = mix(mix(texel, mod(texel, size), equal(wrap, uvec2(WRAP_REPEAT))), mirrored, equal(wrap, uvec2(WRAP_MIRROR)));
    return clamp(ivec2(texel), ivec2(0), ivec2(size) - 1);
}

// Colours are kept as roots.
vec4 linear_texel(int place) {
    vec4 texel = sketch_texel(place);
    return vec4(texel.rgb * texel.rgb, texel.a);
}

// Its texels are the two rows of its transform, and its place, size and wraps.
vec4 sketch_map(uint place, vec4 uvs) {
    vec4 u_row = table_floats(place), v_row = table_floats(place + 1u);
    bool uses_second_uv = u_row.w > 0.0, is_nearest = v_row.w > 0.0;
    uvec4 image = table(place + 2u);
    vec2 uv = vec3(uses_second_uv ? uvs.zw : uvs.xy, 1.0) * mat2x3(u_row.xyz, v_row.xyz), size = vec2(image.yz);
    vec2 at = vec2(uv.x, 1.0 - uv.y) * size - 0.5, share = is_nearest ? round(fract(at)) : fract(at);
    uvec2 wrap = uvec2(image.w & 3u, image.w >> 2u);
    ivec2 low = wrapped(floor(at), size, wrap), high = wrapped(floor(at) + 1.0, size, wrap);
    ivec2 rows = int(image.x) + ivec2(low.y, high.y) * int(image.y);
    vec4 upper = mix(linear_texel(rows.x + low.x), linear_texel(rows.x + high.x), share.x);
    vec4 lower = mix(linear_texel(rows.y + low.x), linear_texel(rows.y + high.x), share.x);
    return mix(upper, lower, share.y);
}

struct Veil {
    float cover;
    vec3 tint; // what a sheet lets through, where it covers
};

Veil veil_at(Face face, vec3 weights, vec4 uvs, float cosine) {
    uint sketch = sketch_of(face.object);
    uvec4 veil = table(sketch + SKETCH_VEIL), mask = table(sketch + SKETCH_MASK);
    vec4 factor = table_floats(sketch + SKETCH_TINT), mapped = vec4(1.0);
    if (face.runs.w != 0u) factor *= AT_CORNERS(vertex_color, face) * weights;
    uint map = veil.z;
    if (map < veil.w) {
        do {
            mapped *= sketch_map(map, uvs);
            map += SKETCH_MAP_TEXELS;
        } while (map < veil.w);
    }
    float cutoff = uintBitsToFloat(veil.x) - 1e-6, cover = factor.a * mapped.a;
    if (mask.x != 0u) cover = mask.y != 0u ? step(cutoff, factor.a) * mapped.a : step(cutoff, cover);
    float reflected = mix(uintBitsToFloat(veil.y), uintBitsToFloat(mask.z), schlick_weight(saturate(cosine)));
    return Veil(cover, factor.rgb * mapped.rgb * (1.0 - reflected));
}

vec3 glow_at(uint object, uint triangle, vec3 weights) {
    uvec4 glow = table(sketch_of(object) + SKETCH_GLOW);
    if (!traces(TRACE_EMITTER_SKETCHES)) return uintBitsToFloat(glow.rgb);
    Face face = face_of(object, triangle);
    vec4 uvs = sketch_uvs(face, weights);
    vec3 mapped = glow.w != 0u ? sketch_map(glow.w, uvs).rgb : vec3(1.0);
    return uintBitsToFloat(glow.rgb) * mapped * (traces(TRACE_VEILS) ? veil_at(face, weights, uvs, 1.0).cover : 1.0);
}
#endif
