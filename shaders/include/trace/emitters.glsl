#ifndef TRACE_EMITTERS_GLSL
#define TRACE_EMITTERS_GLSL
// Triangles that glow, each as likely as its power. Of a few such candidates one is kept, by how squarely and how near it
// faces the point (Talbot et al. 2005).
#include "trace/chances.glsl"
#include "trace/lamps.glsl"
#include "trace/sketch.glsl"

const uint EMITTER_CANDIDATES = 4u;
// About how many times as dense the kept samples are, where they matter. It sets only the weights against a lobe.
const float RESAMPLING_GAIN = 2.0;

// Its corners, with its object and its sampled sides, its triangle, and its density in a unit of area.
Record emitter(uint number) {
    uint place = trace.emitters + 3u * number;
    return Record(table(place), table(place + 1u), table(place + 2u));
}

bool is_sampled_side(Record it, bool is_clockwise) { return (it.first.w & (is_clockwise ? SIDE_CLOCKWISE : SIDE_COUNTER_CLOCKWISE)) != 0u; }

// That sample_emitters() states for a direction that ends on this triangle.
float emitter_density(uint object, uint triangle, bool is_clockwise, float along, float cosine) {
    uint first = table(object_place(object, OBJECT_LIGHT)).x;
    if (!traces(TRACE_EMITTERS) || first == NO_OBJECT) return 0.0;
    Record it = emitter(first + triangle);
    return is_sampled_side(it, is_clockwise) ? RESAMPLING_GAIN * uintBitsToFloat(it.third.w) * along * along / max(cosine, 1e-9) : 0.0;
}

// Even over the triangle, and keeps strata compact (Heitz 2019).
vec3 triangle_weights(vec2 random) {
    vec2 place = 0.5 * random;
    place += place.y > place.x ? vec2(0.0, place.y - place.x) : vec2(place.x - place.y, 0.0);
    return vec3(1.0 - place.x - place.y, place);
}

// `normal` is zero for a surface that is lit from both sides.
LightSample sample_emitters(vec3 position, vec3 normal, uvec2 random, float choice) {
    Record kept = emitter(0u);
    vec3 kept_weights = vec3(0.0);
    float total = 0.0, kept_welcome = 1.0, kept_facing = 1.0;
    uint candidate = 0u;
    do {
        vec2 within = below_one(random);
        uint stratum = 0xffffffffu / EMITTER_CANDIDATES + 1u;
        Record it = emitter(choose_entry(trace.emitter_chances, random.x / EMITTER_CANDIDATES + candidate * stratum, within.x));
        mat3 corners = corners_of(it);
        vec3 weights = triangle_weights(within), way = corners * weights - position, l = unit(way);
        float cosine = dot(unit(cross(corners[1] - corners[0], corners[2] - corners[0])), l);
        float facing = is_sampled_side(it, cosine > 0.0) ? abs(cosine) / max(dot(way, way), 1e-18) : 0.0;
        float welcome = max(dot(normal, l), 0.0) + 0.02;
        if (prefers(choice, total, facing * welcome)) {
            kept = it;
            kept_weights = weights;
            kept_welcome = welcome;
            kept_facing = facing;
        }
        candidate++;
    } while (candidate < EMITTER_CANDIDATES);

    vec3 way = corners_of(kept) * kept_weights - position;
    float area_density = max(uintBitsToFloat(kept.third.w), 1e-18);
    vec3 radiance = glow_at(kept.first.w & ~(SIDE_CLOCKWISE | SIDE_COUNTER_CLOCKWISE), kept.second.w, kept_weights);
    float solid_angle = total / (float(EMITTER_CANDIDATES) * kept_welcome * area_density);
    return LightSample(unit(way), length(way), radiance, RESAMPLING_GAIN * area_density / kept_facing, solid_angle);
}
#endif
