#ifndef TRACE_ARRIVAL_GLSL
#define TRACE_ARRIVAL_GLSL
// Where a ray has hit, as the point of a mesh that the rasterizer would have interpolated there.
#include "material/surface.glsl"
#include "trace/eye.glsl"
#include "trace/objects.glsl"
#include "trace/path.glsl"

// Radians by which the cone of a scattered path widens. What it meets is blurred by the scattering anyway.
const float SCATTERED_SPREAD = 0.02;
// A ray leaves this far off its triangle, for each unit of the corners' coordinates: about 16 roundings.
const float CLEARANCE = 1e-6;

// In the tree's space.
struct Arrival {
    vec3 position;
    vec3 facet; // on the side that the ray came from
    float along;
    float width; // of the path's cone
    float clearance;
    vec3 lift; // to the curved surface that the corners' normals stand for
    bool is_clockwise;
    uint triangle;
    mat3 normal_steps; // the normal, and the normals a pixel away
    MeshPoint point;
};

// Hanika 2021: each corner's tangent plane pulls the point out of the facet.
vec3 lift_of(vec3 position, mat3 corners, mat3 normals, vec3 weights, vec3 facet) {
    vec3 lift = vec3(0.0);
    for (int i = 0; i < 3; i++) {
        vec3 n = dot(normals[i], facet) < 0.0 ? -normals[i] : normals[i];
        lift += weights[i] * max(dot(corners[i] - position, n), 0.0) * n;
    }
    return lift;
}

// Files often smooth a normal across a crease. In the wall of a glass that makes a wedge, which traps all light within it.
vec3 uncreased(vec3 normal, vec3 facet) {
    const vec2 CREASE_TO_CURVE = vec2(0.87, 0.93); // the cosines of 30 and 22 degrees
    float cosine = dot(normal, facet);
    return unit(mix(cosine < 0.0 ? -facet : facet, normal, smoothstep(CREASE_TO_CURVE.x, CREASE_TO_CURVE.y, abs(cosine))));
}

// `weights` has the corners' weights, and their change from one pixel to the next in two directions.
MapPoint map_point(Face face, mat3 weights) {
    mat3x4 uvs = face_uvs(face) * weights;
    Coordinates first = Coordinates(uvs[0].xy, uvs[1].xy, uvs[2].xy);
    if (PROJECTION != PROJECTION_NONE) {
        mat3 positions, normals;
        face_in_proxy(face, positions, normals);
        mat3x2 projected = projected_steps(positions * weights, normals * weights);
        first = Coordinates(projected[0], projected[1], projected[2]);
    }
    vec4 color = VERTEX_COLORS ? AT_CORNERS(vertex_color, face) * weights[0] : vec4(1.0);
    return MapPoint(first, Coordinates(uvs[0].zw, uvs[1].zw, uvs[2].zw), color);
}

Arrival arrive(const Path path, uint record_number, uint object) {
    Record record = tree_record(record_number);
    mat3x4 tree_from_local = table_rows(object_place(object, OBJECT_TREE_FROM_LOCAL));
    mat3 corners = corners_of(record), axes = transpose(mat3(tree_from_local));
    float magnitude = 0.0;
    if (traces(TRACE_INSTANCES) && record.first.w == NO_OBJECT) {
        for (int i = 0; i < 3; i++) corners[i] = vec4(corners[i], 1.0) * tree_from_local;
        magnitude = greatest(abs(axes[0]) + abs(axes[1]) + abs(axes[2]));
    }
    magnitude += greatest(max(max(abs(corners[0]), abs(corners[1])), abs(corners[2])));

    Arrival at;
    mat2x3 edges = mat2x3(corners[1] - corners[0], corners[2] - corners[0]);
    vec3 area = cross(edges[0], edges[1]), facet = unit(area);
    float slant = dot(path.direction, facet);
    at.is_clockwise = slant > 0.0;
    at.facet = at.is_clockwise ? -facet : facet;
    at.clearance = CLEARANCE * magnitude;
    at.triangle = record.second.w;

    // The hit is found again from the triangle's plane, which is quicker than storing it.
    float inverse_slant = (at.is_clockwise ? 1.0 : -1.0) / max(abs(slant), 1e-9);
    mat2x3 gradients = mat2x3(cross(edges[1], facet), cross(facet, edges[0])) / max(dot(area, facet), 1e-30);
    vec3 offset = path.origin - corners[0];
    vec2 place = clamp((offset - path.direction * dot(offset, facet) * inverse_slant) * gradients, 0.0, 1.0);
    place /= max(place.x + place.y, 1.0);
    at.position = corners[0] + edges * place;
    at.along = distance(at.position, path.origin);

    at.width = path.width + at.along * (is(path, PATH_SCATTERED) ? SCATTERED_SPREAD : PERSPECTIVE ? frame.pixel_size : 0.0);
    vec3 level = abs(slant) < 0.999 ? unit(cross(facet, path.direction)) : frame_around(facet)[0];
    mat2x3 footprint = mat2x3(level, cross(facet, level) / max(abs(slant), 0.02)) * at.width;
    vec2 dx = footprint[0] * gradients, dy = footprint[1] * gradients;
    mat3 weights = mat3(1.0 - place.x - place.y, place, -dx.x - dx.y, dx, -dy.x - dy.y, dy);

    // The cofactors are the inverse transpose, up to a factor.
    Face face = face_of(object, at.triangle);
    mat3 cofactors = mat3(cross(axes[1], axes[2]), cross(axes[2], axes[0]), cross(axes[0], axes[1]));
    float handedness = dot(axes[0], cofactors[0]) < 0.0 ? -1.0 : 1.0;
    mat3 own_normals = face_normals(face), normals = cofactors * own_normals * handedness;
    for (int i = 0; i < 3; i++) normals[i] = has_layer(LAYER_SOLID_GLASS) ? uncreased(unit(normals[i]), facet) : unit(normals[i]);
    at.normal_steps = normals * weights;
    at.lift = SHADING == SHADING_FLAT ? vec3(0.0) : lift_of(at.position, corners, normals, weights[0], at.facet);

    float to_shader_units = trace.unit * frame.inverse_scale;
    vec3 normal = unit(at.normal_steps[0]);
    vec4 tangent = STORED_TANGENTS ? AT_CORNERS(vertex_tangent, face) * weights[0] : vec4(0.0);
    at.point.position = from_eye(at.position);
    at.point.to_eye = -path.direction;
    at.point.position_dx = footprint[0] * to_shader_units;
    at.point.position_dy = footprint[1] * to_shader_units;
    at.point.facet = at.facet;
    at.point.normal = SHADING == SHADING_FLAT || normal == vec3(0.0) ? at.facet : normal;
    at.point.tangent = vec4(unit(axes * tangent.xyz), tangent.w * handedness);
    at.point.unit_height = dot(axes * (own_normals * weights[0]), normal) * table_floats(object_place(object, OBJECT_LIGHT)).z;
    at.point.stretch = 1.0;
    // Files lie about winding, so the normal itself says which side is out.
    at.point.is_inside = dot(normal, at.facet) < 0.0;
    at.point.maps = map_point(face, weights);
    return at;
}

vec3 leaving_point(const Arrival at, bool is_through) { return at.position + at.facet * (is_through ? -at.clearance : at.clearance); }
#endif
