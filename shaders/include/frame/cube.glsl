#ifndef CUBE_GLSL
#define CUBE_GLSL
// Vulkan's table of cube faces: +x, -x, +y, -y, +z, -z.

// The columns are the directions of growing s, of growing t, and of the face's centre.
mat3 cube_face_axes(uint face) {
    float side = (face & 1u) == 0u ? 1.0 : -1.0;
    if (face < 2u) return mat3(0.0, 0.0, -side, 0.0, -1.0, 0.0, side, 0.0, 0.0);
    if (face < 4u) return mat3(1.0, 0.0, 0.0, 0.0, 0.0, side, 0.0, side, 0.0);
    return mat3(side, 0.0, 0.0, 0.0, -1.0, 0.0, 0.0, 0.0, side);
}

uint cube_face(vec3 v) {
    vec3 size = abs(v);
    if (size.x >= size.y && size.x >= size.z) return v.x >= 0.0 ? 0u : 1u;
    if (size.y >= size.z) return v.y >= 0.0 ? 2u : 3u;
    return v.z >= 0.0 ? 4u : 5u;
}

// The point on the cube of side 2 for a texel position.
vec3 cube_point(uint face, vec2 texel, float size) { return cube_face_axes(face) * vec3(2.0 * texel / size - 1.0, 1.0); }
#endif
