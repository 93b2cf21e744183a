#ifndef TRACE_WALK_GLSL
#define TRACE_WALK_GLSL
// A ray's walk through the tree. Nodes and triangles are records of one size, and each step takes one of either, so no
// lane waits for another's kind. What is rare and dear (an instance, a veil) waits for the end of a turn of several steps.
//
// Handing a thread a new ray as soon as it is done does not pay on lavapipe, whose stores are slow when few lanes take part.
#include "trace/meet.glsl"
#include "trace/sampler.glsl"
#include "trace/sketch.glsl"

// lavapipe before Mesa 25.1 ends a thread's loops in silence after 65,535 turns in all. A ray keeps well within those, on
// any device, and then makes do with what it has found. A usual one takes 10 to 30 steps.
const uint MOST_STEPS = 20000u;
const uint STEPS_A_TURN = 6u;
const uint NOWHERE = 0xffffffffu;

struct Ray {
    vec3 origin;
    vec3 direction;
    float reach;
    bool is_shadow; // it ends at anything, and is tinted by what it passes
    uint tested_traits; // it meets only objects that have the wanted values of these
    uint wanted_traits;
    uint culled_traits; // with any of these, it meets only front faces
    Sampler sequence;
};

struct Found {
    uint record;
    uint object;
    uint traits;
    float along;
};

// The children of a node that wait: the first child's record, then in seven bits a 1 and two bits for each. 0 is none.
const uint WAITING_BITS = 7u;

struct Walk {
    Aim aim;
    uint next;
    uint waiting;
    uint depth; // of the stack, which holds the earlier values of `waiting`
    uint steps;
    Found nearest;
    vec3 passed;
    vec2 nearest_blend; // the distance and the cover of a veil that covers only in part
    Found deferred; // an instance or a veil
    vec3 deferred_weights;
    Found instance;
    uvec2 resumed; // `next` and `waiting` outside the instance
};

uint walk_stack[2u * TREE_DEPTH + 1u];

Walk begin_walk(const Ray ray) {
    Found none = Found(NOWHERE, NO_OBJECT, 0u, ray.reach);
    return Walk(aim(ray.origin, ray.direction), 0u, 0u, 0u, 0u, none, vec3(1.0), vec2(FAR, 0.0), none, vec3(0.0), none, uvec2(0u));
}

bool has_deferred(const Walk w) { return traces(TRACE_INSTANCES | TRACE_VEILS) && w.deferred.record != NOWHERE; }
bool is_in_instance(const Walk w) { return traces(TRACE_INSTANCES) && w.instance.record != NOWHERE; }
bool can_step(const Walk w) { return w.next != NOWHERE && !has_deferred(w); }
bool is_over(const Walk w) { return w.steps >= MOST_STEPS || (w.next == NOWHERE && !has_deferred(w) && !is_in_instance(w)); }

void descend(inout Walk w, uint first_child, ivec4 met) {
    w.next = first_child + uint(met.x & 3);
    if (met.y == NOT_MET) return;
    int order = met.w == NOT_MET ? 1 : 4 | met.w & 3;
    order = met.z == NOT_MET ? 1 : order << 2 | met.z & 3;
    walk_stack[w.depth++] = w.waiting;
    w.waiting = first_child << WAITING_BITS | uint(order << 2 | met.y & 3);
}

void take_waiting(inout Walk w) {
    const uint ORDER = (1u << WAITING_BITS) - 1u;
    w.next = w.waiting == 0u ? NOWHERE : (w.waiting >> WAITING_BITS) + (w.waiting & 3u);
    uint order = (w.waiting & ORDER) >> 2u;
    w.waiting = w.waiting & ~ORDER | order;
    if (order == 1u) w.waiting = walk_stack[--w.depth];
}

void accept(inout Walk w, const Ray ray, Found found) {
    w.nearest = found;
    if (!ray.is_shadow) return;
    w.passed = vec3(0.0);
    w.next = w.instance.record = NOWHERE;
}

void take_step(inout Walk w, const Ray ray) {
    Record record = tree_record(w.next);
    uint kind = record.third.w & RECORD_KINDS;
    ivec4 met = meet_children(w.aim, record, w.nearest.along);
    Crossing crossing = meet_triangle(w.aim, corners_of(record));
    Found found = Found(w.next, record.first.w, record.third.w, crossing.along);
    if (is_in_instance(w)) found = Found(w.next, w.instance.object, w.instance.traits, crossing.along);

    if (kind == RECORD_NODE && met.x != NOT_MET) descend(w, record.first.w, met);
    else take_waiting(w);

    bool is_wanted = (found.traits & ray.tested_traits) == ray.wanted_traits;
    bool is_back = crossing.is_clockwise != ((found.traits & TRAIT_MIRRORED) != 0u);
    bool is_culled = is_back && (found.traits & ray.culled_traits) != 0u;
    bool is_near = crossing.along > 0.0 && crossing.along < w.nearest.along;
    bool is_hit = kind == RECORD_TRIANGLE && crossing.is_inside && is_near && is_wanted && !is_culled;
    bool is_veil = traces(TRACE_VEILS) && (found.traits & (TRAIT_MASKED | (ray.is_shadow ? TRAIT_SHEET : 0u))) != 0u;
    if (is_hit && !is_veil) accept(w, ray, found);
    if ((is_hit && is_veil) || (traces(TRACE_INSTANCES) && kind == RECORD_INSTANCE && is_wanted)) {
        w.deferred = found;
        w.deferred_weights = crossing.weights;
    }
}

// A shadow ray is dimmed. Any other passes by chance, with numbers that are stratified for each layer.
void cross_veil(inout Walk w, const Ray ray, Record triangle) {
    mat3 corners = corners_of(triangle);
    float cosine = abs(dot(unit(cross(corners[1] - corners[0], corners[2] - corners[0])), unit(w.aim.axes[2])));
    Face face = face_of(w.deferred.object, triangle.second.w);
    Veil veil = veil_at(face, w.deferred_weights, sketch_uvs(face, w.deferred_weights), cosine);
    if (ray.is_shadow) {
        w.passed *= 1.0 - veil.cover + veil.cover * veil.tint * float((w.deferred.traits & TRAIT_SHEET) != 0u);
        if (greatest(w.passed) < 1e-4) accept(w, ray, w.deferred);
    } else {
        if (veil.cover > 0.01 && veil.cover < 0.99 && w.deferred.along < w.nearest_blend.x) w.nearest_blend = vec2(w.deferred.along, veil.cover);
        uint layer = hash(w.deferred.record + hash(w.deferred.object + (wave.step << 24u)));
        if (below_one(sobol_bits(ray.sequence, layer)).x < veil.cover) accept(w, ray, w.deferred);
    }
}

void change_tree(inout Walk w, const Ray ray, bool enters, uint root) {
    bool leaves = is_in_instance(w) && w.next == NOWHERE;
    if (!enters && !leaves) return;
    mat3x4 local_from_tree = enters ? table_rows(object_place(w.deferred.object, OBJECT_LOCAL_FROM_TREE)) : mat3x4(1.0);
    w.aim = aim(vec4(ray.origin, 1.0) * local_from_tree, vec4(ray.direction, 0.0) * local_from_tree);
    uvec2 state = enters ? uvec2(root, 0u) : w.resumed;
    w.resumed = uvec2(w.next, w.waiting);
    w.next = state.x;
    w.waiting = state.y;
    w.instance = Found(enters ? w.deferred.record : NOWHERE, w.deferred.object, w.deferred.traits, 0.0);
}

void take_turn(inout Walk w, const Ray ray) {
    // The test comes last, since lavapipe runs a loop's body once more after a test at its top has failed.
    uint last_step = traces(TRACE_INSTANCES | TRACE_VEILS) ? w.steps + STEPS_A_TURN : MOST_STEPS;
    [[dont_unroll]] do {
        take_step(w, ray);
        w.steps++;
    } while (w.steps < last_step && can_step(w));
    if (!traces(TRACE_INSTANCES | TRACE_VEILS)) return;
    Record record = tree_record(has_deferred(w) ? w.deferred.record : 0u);
    uint kind = record.third.w & RECORD_KINDS;
    if (traces(TRACE_VEILS) && kind == RECORD_TRIANGLE) cross_veil(w, ray, record);
    if (traces(TRACE_INSTANCES)) change_tree(w, ray, kind == RECORD_INSTANCE, record.first.x);
    w.deferred.record = NOWHERE;
}

Walk walk(const Ray ray) {
    Walk w = begin_walk(ray);
    do take_turn(w, ray); while (traces(TRACE_INSTANCES | TRACE_VEILS) && !is_over(w));
    return w;
}
#endif
