#ifndef DIRECTIONS_GLSL
#define DIRECTIONS_GLSL
// A vertex's normal and tangent, in the world.
#include "frame/common.glsl"
#include "vertex/instance.glsl"

layout(location = 4) in vec3 normal_object;

// The rows of the instance's transform, brought near 1.
mat3 scaled_rows() {
    return mat3(world_from_object_x.xyz, world_from_object_y.xyz, world_from_object_z.xyz) * (1.0 / length(world_from_object_x.xyz + vec3(1e-18)));
}

// A mirroring transform also turns the bitangent to the other side.
vec4 tangent_to_world(vec4 tangent) {
    return vec4(unit(tangent.xyz * scaled_rows()), determinant(scaled_rows()) < 0.0 ? -tangent.w : tangent.w);
}

// The inverse transpose, up to a positive factor: the cofactors, times the determinant's sign.
vec3 normal_to_world(vec3 normal) {
    mat3 rows = scaled_rows();
    vec3 x = rows[0], y = rows[1], z = rows[2];
    vec3 cofactors = vec3(dot(cross(y, z), normal), dot(cross(z, x), normal), dot(cross(x, y), normal));
    return unit(dot(x, cross(y, z)) < 0.0 ? -cofactors : cofactors);
}
#endif
