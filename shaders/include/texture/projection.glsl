#ifndef PROJECTION_GLSL
#define PROJECTION_GLSL
// Texture coordinates from a proxy around the object: a plane, cylinder, sphere or box of radius 1.
#include "frame/common.glsl"
#include "frame/cube.glsl"

struct Projector {
    uint proxy;
    uint ray;
};

vec3 projection_ray(Projector by, vec3 p, vec3 normal, vec3 face_axis) {
    if (by.ray == RAY_SURFACE_NORMAL) return unit(normal);
    if (by.ray == RAY_CENTER || by.proxy == PROJECTION_SPHERICAL) return unit(p);
    return by.proxy == PROJECTION_CYLINDRICAL ? unit(vec3(p.x, 0.0, p.z)) : face_axis;
}

// The side of the box through which the ray leaves.
uint projection_face(Projector by, vec3 p, vec3 normal) {
    if (by.proxy == PROJECTION_PLANAR) return 4u;
    if (by.ray != RAY_SURFACE_NORMAL) return cube_face(p);
    return cube_face(normal / max(1.0 - sign(normal) * p, 1e-4));
}

// How far a ray from inside travels to the unit sphere, or with y zeroed, to the unit cylinder.
float distance_to_round(vec3 p, vec3 ray) {
    float a = max(dot(ray, ray), 1e-8), b = dot(p, ray);
    return (sqrt(max(b * b - a * (dot(p, p) - 1.0), 0.0)) - b) / a;
}

vec2 project(Projector by, vec3 p, vec3 normal, uint face) {
    mat3 axes = cube_face_axes(face);
    vec3 ray = projection_ray(by, p, normal, axes[2]);
    if (by.proxy == PROJECTION_PLANAR || by.proxy == PROJECTION_BOX) {
        p = p * axes;
        ray = ray * axes;
        float side = ray.z < 0.0 ? -1.0 : 1.0;
        return 0.5 + vec2(0.5, -0.5) * (p.xy + ray.xy * (1.0 - side * p.z) / max(abs(ray.z), 1e-4));
    }
    vec3 round_axes = vec3(1.0, by.proxy == PROJECTION_SPHERICAL ? 1.0 : 0.0, 1.0);
    vec3 hit = p + ray * distance_to_round(p * round_axes, ray * round_axes);
    float u = 0.5 + atan(hit.x, hit.z == 0.0 ? 1e-9 : hit.z) / (2.0 * PI);
    return vec2(u, 0.5 + (by.proxy == PROJECTION_SPHERICAL ? atan(hit.y, length(hit.xz)) / PI : 0.5 * hit.y));
}

// By the variant's projection. Each matrix has a value, and its changes over two steps. A step stays on one face and
// takes the short way round, or the jump at a seam would select the smallest mip level and draw a line.
mat3x2 projected_steps(mat3 p, mat3 normal) {
    Projector by = Projector(PROJECTION, RAY);
    uint face = projection_face(by, p[0], normal[0]);
    vec2 uv = project(by, p[0], normal[0], face);
    vec4 changes = vec4(project(by, p[0] + p[1], normal[0] + normal[1], face), project(by, p[0] + p[2], normal[0] + normal[2], face)) - uv.xyxy;
    if (PROJECTION == PROJECTION_CYLINDRICAL || PROJECTION == PROJECTION_SPHERICAL) changes.xz -= round(changes.xz);
    return mat3x2(uv, changes.xy, changes.zw);
}
#endif
