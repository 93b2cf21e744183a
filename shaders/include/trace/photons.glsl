#ifndef TRACE_PHOTONS_GLSL
#define TRACE_PHOTONS_GLSL
// Where the photons of this sample have landed: a hashed grid, turned and shifted anew for each sample. A bucket keeps a
// count and one photon, chosen by lot, that stands for them all (Hachisuka and Jensen 2010). So there is no list to walk,
// and the order in which photons land does not matter.
#include "trace/eye.glsl"
#include "trace/path.glsl"

// The mean area of a cube's section by a plane through a random point of it, is half of Newton's integral for the cube.
const float MEAN_SECTION = 0.94116;

struct Cell {
    ivec3 place;
    int level; // two pipelines may round the side differently
    float side;
};

// Cells are a few pixels wide wherever they are, in steps of two.
Cell cell_at(vec3 position) {
    float wanted = max(trace.cell_pixels * pixel_width(distance(position, trace.eye)), trace.least_cell);
    float level = round(log2(wanted) + trace.level_shift), side = exp2(level - trace.level_shift);
    return Cell(ivec3(floor((trace.grid_from_tree * vec4(position / side, 1.0)).xyz)), int(level), side);
}

uint bucket_of(Cell cell) {
    uvec3 place = uvec3(cell.place);
    return hash(place.x + 0x9e3779b9u * (place.y + 0x85ebca6bu * (place.z + uint(cell.level)))) & trace.bucket_mask;
}

// The photon's own fields keep it, with the surface's normal in place of its hit.
void land(const Path photon, vec3 position, vec3 facet) {
    if (bounces_of(photon) == 0u) return;
    store_bits(photon.number, FIELD_ORIGIN, uvec4(floatBitsToUint(position), photon.flags));
    store(photon.number, FIELD_THROUGHPUT, vec4(photon.throughput, 0.0));
    store(photon.number, FIELD_HIT, vec4(facet, 0.0));
    uint bucket = bucket_of(cell_at(position)), index = photon.number - trace.capacity;
    atomicAdd(buckets[bucket].x, 1u);
    atomicMax(buckets[bucket].y, hash(index ^ photon.sequence.seed) << PHOTON_BITS | index);
}

struct Caustic {
    vec3 direction; // toward where it came from
    vec3 strength; // as a lamp's
};

Caustic caustic_at(const Path path, vec3 position, vec3 facet) {
    Cell cell = cell_at(position);
    uvec2 bucket = buckets[bucket_of(cell)];
    uint photon = trace.capacity + (bucket.y & ((1u << PHOTON_BITS) - 1u));
    uvec4 origin = load_bits(photon, FIELD_ORIGIN);
    vec3 direction = -load(photon, FIELD_DIRECTION).xyz;
    Cell landed = cell_at(uintBitsToFloat(origin.xyz));
    bool is_here = bucket.x != 0u && landed.place == cell.place && landed.level == cell.level && abs(dot(load(photon, FIELD_HIT).xyz, facet)) > 0.5;
    bool is_in_time = bounces_of(path) + (origin.w & PATH_BOUNCES) < trace.bounces;
    if (!is_here || !is_in_time) return Caustic(facet, vec3(0.0));
    // Within glass, radiance is denser by the square of the index, which the eye's path has left out.
    float area = MEAN_SECTION * square(cell.side * path.ior) * max(abs(dot(direction, facet)), 0.02);
    return Caustic(direction, load(photon, FIELD_THROUGHPUT).rgb * (float(bucket.x) / area));
}
#endif
