#ifndef PROJECTION_GLSL
#define PROJECTION_GLSL
// Texture coordinates from a proxy around the object: a plane, cylinder, sphere or box of radius 1.
#include "frame/common.glsl"
#include "frame/cube.glsl"

vec3 projection_ray(vec3 p, vec3 normal, vec3 face_axis) {
    if (RAY == RAY_SURFACE_NORMAL) return unit(normal);
    if (RAY == RAY_CENTER || PROJECTION == PROJECTION_SPHERICAL) return unit(p);
    return PROJECTION == PROJECTION_CYLINDRICAL ? unit(vec3(p.x, 0.0, p.z)) : face_axis;
}

// The side of the box through which the ray leaves.
uint projection_face(vec3 p, vec3 normal) {
    if (PROJECTION == PROJECTION_PLANAR) return 4u;
    if (RAY != RAY_SURFACE_NORMAL) return cube_face(p);
    return cube_face(normal / max(1.0 - sign(normal) * p, 1e-4));
}

// How far a ray from inside travels to the unit sphere, or with y zeroed, to the unit cylinder.
float distance_to_round(vec3 p, vec3 ray) {
    float a = max(dot(ray, ray), 1e-8), b = dot(p, ray);
    return (sqrt(max(b * b - a * (dot(p, p) - 1.0), 0.0)) - b) / a;
}

vec2 project(vec3 p, vec3 normal, uint face) {
    mat3 axes = cube_face_axes(face);
    vec3 ray = projection_ray(p, normal, axes[2]);
    if (PROJECTION == PROJECTION_PLANAR || PROJECTION == PROJECTION_BOX) {
        p = p * axes;
        ray = ray * axes;
        float side = ray.z < 0.0 ? -1.0 : 1.0;
        return 0.5 + vec2(0.5, -0.5) * (p.xy + ray.xy * (1.0 - side * p.z) / max(abs(ray.z), 1e-4));
    }
    vec3 round_axes = vec3(1.0, PROJECTION == PROJECTION_SPHERICAL ? 1.0 : 0.0, 1.0);
    vec3 hit = p + ray * distance_to_round(p * round_axes, ray * round_axes);
    float u = 0.5 + atan(hit.x, hit.z == 0.0 ? 1e-9 : hit.z) / (2.0 * PI);
    return vec2(u, 0.5 + (PROJECTION == PROJECTION_SPHERICAL ? atan(hit.y, length(hit.xz)) / PI : 0.5 * hit.y));
}

// The change of the coordinates over a step. It stays on one face and takes the short way round, or
// the jump at a seam would select the smallest mip level and draw a line.
vec2 projected_step(vec3 p, vec3 normal, uint face, vec2 from) {
    vec2 change = project(p, normal, face) - from;
    if (PROJECTION == PROJECTION_CYLINDRICAL || PROJECTION == PROJECTION_SPHERICAL) change.x -= round(change.x);
    return change;
}
#endif
