#ifndef TRACE_SKY_GLSL
#define TRACE_SKY_GLSL
// The sky as a light. `sky.rs` divides its cube into cells, each as likely as it is bright.
#include "frame/cube.glsl"
#include "trace/chances.glsl"
#include "trace/lamps.glsl"

// When one thread reads the half texel at a cube's corner, lavapipe rounds otherwise for all the threads beside it. Which
// paths those are is up to a race, so the picture would differ from run to run.
vec3 off_corners(vec3 direction) {
    vec3 size = abs(direction);
    float texels = float(textureSize(samplerCube(sky_map, smooth_sampler), 0).x);
    float limit = max(1.0 - 1.01 / texels, 0.0) * greatest(size);
    return mix(direction, clamp(direction, -limit, limit), lessThanEqual(size, min(size.yzx, size.zxy)));
}

vec3 sky_along(vec3 direction) {
    if (!HAS_SKY) return frame.background;
    return textureLod(samplerCube(sky_map, smooth_sampler), off_corners(direction), 0.0).rgb * frame.sky_scale;
}

// The share of this radiance that is not glare, and so is never carried by photons.
float gentle_share(vec3 radiance) { return traces(TRACE_GLARE) ? min(trace.glare_radiance / max(greatest(radiance), 1e-18), 1.0) : 1.0; }

// From a cell's chance to the density in a steradian, at a point of the cube.
float cube_density(float chance, vec3 point) { return chance * square(0.5 * float(trace.sky_side)) * dot(point, point) * length(point); }

// A cell's texel has its face, row and column, its chance and its glare's chance; and the chance of the cell whose face,
// row and column make this texel's number.
LightSample sample_sky(uvec2 random, bool is_glare) {
    vec2 within = below_one(random);
    uvec4 cell = table(trace.sky_cells + choose_entry(is_glare ? trace.glare_chances : trace.sky_chances, random.x, within.x));
    vec3 point = cube_point(cell.x >> 16u, vec2(cell.x & 255u, cell.x >> 8u & 255u) + within, float(trace.sky_side));
    float density = cube_density(uintBitsToFloat(is_glare ? cell.z : cell.y), point);
    return LightSample(normalize(point), FAR, sky_along(point), density, 1.0 / max(density, 1e-18));
}

float sky_density(vec3 direction) {
    uint face = cube_face(direction), side = trace.sky_side;
    vec3 point = direction * cube_face_axes(face);
    point /= point.z;
    uvec2 cell = min(uvec2(max(0.5 + 0.5 * point.xy, 0.0) * float(side)), side - 1u);
    return cube_density(table_floats(trace.sky_cells + (face * side + cell.y) * side + cell.x).w, point);
}
#endif
