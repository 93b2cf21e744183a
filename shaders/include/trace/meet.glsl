#ifndef TRACE_MEET_GLSL
#define TRACE_MEET_GLSL
// A ray against one record of the tree: the four boxes of a node, or a triangle.
#include "trace/objects.glsl"

// A ray in the space of the tree that it is walking.
struct Aim {
    vec3 origin;
    vec3 inverse; // of the direction
    mat3 axes; // two across the ray, and one that measures along it
};

Aim aim(vec3 origin, vec3 direction) {
    // Even outside instances: a GPU's sin() and cos() may be off by 2^-11, and so may a direction that is made of them.
    float inverse_length = inversesqrt(dot(direction, direction));
    mat3 axes = frame_around(direction * inverse_length);
    axes[2] *= inverse_length;
    return Aim(origin, 1.0 / mix(direction, vec3(1e-20), lessThan(abs(direction), vec3(1e-20))), axes);
}

// Above the bits of any distance.
const int NOT_MET = 0x7fffffff;

vec4 four_bytes(uint word) { return vec4(ivec4(uvec4(word & 255u, word >> 8u & 255u, word >> 16u & 255u, word >> 24u))); }

void order(inout int a, inout int b) {
    int least = min(a, b);
    b = max(a, b);
    a = least;
}

// The children that the ray meets, nearest first: each as the bits of its distance, with its number in the lowest two.
// A child's box is six bytes, on a grid that the node lays over itself.
ivec4 meet_children(const Aim ray, Record node, float reach) {
    // Makes up for the rounding of these sums, and of the triangle's.
    const float SLACK = 1.000002;
    vec3 cell = uintBitsToFloat((node.second.www >> uvec3(0u, 10u, 20u) & 1023u) << 21u) * ray.inverse;
    vec3 corner = (uintBitsToFloat(node.first.xyz) - ray.origin) * ray.inverse;
    bvec3 is_backward = lessThan(ray.inverse, vec3(0.0));
    uvec3 near = mix(node.second.xyz, node.third.xyz, is_backward), far = mix(node.third.xyz, node.second.xyz, is_backward);
    vec4 entry = vec4(0.0), exit = vec4(reach);
    for (int axis = 0; axis < 3; axis++) {
        entry = max(entry, four_bytes(near[axis]) * cell[axis] + corner[axis]);
        exit = min(exit, four_bytes(far[axis]) * cell[axis] + corner[axis]);
    }
    const ivec4 NUMBERS = ivec4(0, 1, 2, 3);
    ivec4 keys = mix(ivec4(NOT_MET), floatBitsToInt(entry) & 0x7ffffffc | NUMBERS, lessThanEqual(entry, exit * SLACK));
    keys = mix(ivec4(NOT_MET), keys, lessThan(NUMBERS, ivec4(node.third.w >> 2u)));
    order(keys.x, keys.y);
    order(keys.z, keys.w);
    order(keys.x, keys.z);
    order(keys.y, keys.w);
    order(keys.y, keys.z);
    return keys;
}

struct Crossing {
    bool is_inside;
    bool is_clockwise;
    float along;
    vec3 weights; // of the corners
};

// Watertight, after Woop et al. 2013: a corner is projected alike for all its triangles, and an edge's function then has
// exactly opposite values on its two sides. No sum may be fused, so all are written out.
Crossing meet_triangle(const Aim ray, mat3 corners) {
    precise vec3 p[3];
    for (int i = 0; i < 3; i++) {
        precise vec3 offset = corners[i] - ray.origin;
        mat3 rows = transpose(ray.axes);
        p[i] = rows[0] * offset.x + rows[1] * offset.y + rows[2] * offset.z;
    }
    precise vec3 edges = vec3(p[1].x * p[2].y - p[1].y * p[2].x, p[2].x * p[0].y - p[2].y * p[0].x, p[0].x * p[1].y - p[0].y * p[1].x);
    float area = sum_of(edges);
    bool is_inside = area != 0.0 && (greatest(edges) <= 0.0 || greatest(-edges) <= 0.0);
    vec3 weights = edges * (1.0 / area);
    return Crossing(is_inside, area > 0.0, dot(weights, vec3(p[0].z, p[1].z, p[2].z)), weights);
}
#endif
