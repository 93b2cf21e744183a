#ifndef TRACE_OBJECTS_GLSL
#define TRACE_OBJECTS_GLSL
// The tree's triangles, and the tables of their objects and vertices. `objects.rs` writes them.
#include "texture/projection.glsl"
#include "trace/bindings.glsl"

// An object's texels.
const uint OBJECT_RUNS = 0u; // the places of its indices, normals, coordinates, and tangents with colours; 0 for none
const uint OBJECT_TREE_FROM_LOCAL = 1u;
const uint OBJECT_LOCAL_FROM_TREE = 4u;
const uint OBJECT_LIGHT = 7u; // its first emitter, its sketch, its unit's length in the world, and the sides that glow
const uint OBJECT_PROJECTOR = 8u; // the proxy, the ray, and the place of its positions
const uint OBJECT_PROXY_FROM_OBJECT = 9u;

uint object_place(uint object, uint field) { return 1u + object * OBJECT_TEXELS + field; }

struct Record {
    uvec4 first;
    uvec4 second;
    uvec4 third;
};

Record tree_record(uint number) { return Record(tree_texel(3u * number), tree_texel(3u * number + 1u), tree_texel(3u * number + 2u)); }

mat3 corners_of(Record r) { return mat3(uintBitsToFloat(r.first.xyz), uintBitsToFloat(r.second.xyz), uintBitsToFloat(r.third.xyz)); }

// A triangle as its object's tables know it.
struct Face {
    uint object;
    uvec4 runs;
    uvec3 vertices;
};

Face face_of(uint object, uint triangle) {
    uvec4 runs = table(object_place(object, OBJECT_RUNS));
    return Face(object, runs, table(runs.x + triangle).xyz);
}

// A column for each corner.
mat3x4 run_at(Face face, uint run) {
    return mat3x4(table_floats(run + face.vertices.x), table_floats(run + face.vertices.y), table_floats(run + face.vertices.z));
}

mat3 face_normals(Face face) { return mat3(run_at(face, face.runs.y)); }

// The first set of coordinates, and the second.
mat3x4 face_uvs(Face face) { return face.runs.z != 0u ? run_at(face, face.runs.z) : mat3x4(0.0); }

vec4 vertex_tangent(uvec4 bits) { return vec4(unpackSnorm2x16(bits.x), unpackSnorm2x16(bits.y)); }
vec4 vertex_color(uvec4 bits) { return vec4(unpackUnorm2x16(bits.z), unpackUnorm2x16(bits.w)); }

#define AT_CORNERS(read, face) \
    mat3x4(read(table(face.runs.w + face.vertices.x)), read(table(face.runs.w + face.vertices.y)), read(table(face.runs.w + face.vertices.z)))

// The corners' positions and normals, as the object's projection sees them.
void face_in_proxy(Face face, out mat3 positions, out mat3 normals) {
    mat3x4 rows = table_rows(object_place(face.object, OBJECT_PROXY_FROM_OBJECT));
    positions = transpose(rows) * run_at(face, table(object_place(face.object, OBJECT_PROJECTOR)).z);
    normals = transpose(mat3(rows)) * face_normals(face);
}
#endif
