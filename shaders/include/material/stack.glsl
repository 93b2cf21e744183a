#ifndef STACK_GLSL
#define STACK_GLSL
// A material's lobes together. What lies under a cover is dimmed by the greater of its losses toward the light and
// toward the eye, which keeps the stack reciprocal, and from making light.
#include "material/lobes.glsl"

// The share of the light along w that the covers above a lobe leave for it.
float left_for(uint lobe, const Surface s, vec3 w) {
    float left = 1.0;
#define TAKE(number, name, is_there) if (number < lobe) if (is_there) left *= 1.0 - name##_takes(s, w);
    EACH_COVER(TAKE)
    return left;
}

float left_both_ways(uint lobe, const Surface s, vec3 l) { return min(left_for(lobe, s, l), left_for(lobe, s, s.to_eye)); }

// A broad lobe's light comes at a slant, where covers take more than they do head-on.
float left_for_broad(uint lobe, const Surface s) { return left_both_ways(lobe, s, frame_around(s.normal) * vec3(0.8, 0.0, 0.6)); }

// The sum over each kind of lobe.
struct Kinds {
    vec3 broad;
    vec3 glossy;
    vec3 clear;
};

Kinds stack_value(const Surface s, vec3 l) {
    Kinds sum = Kinds(vec3(0.0), vec3(0.0), vec3(0.0));
    vec2 left = vec2(1.0);
#define ADD_BROAD(number, name, is_there) if (is_there) sum.broad += name##_value(s, l) * min(left.x, left.y);
#define ADD_GLOSSY(number, name, is_there) if (is_there) sum.glossy += name##_value(s, l) * min(left.x, left.y);
#define ADD_CLEAR(number, name, is_there) if (is_there) sum.clear += name##_value(s, l) * min(left.x, left.y);
#define DIM(number, name, is_there) if (is_there) left *= 1.0 - vec2(name##_takes(s, l), name##_takes(s, s.to_eye));
    LOBE_TABLE(ADD_BROAD, ADD_GLOSSY, ADD_CLEAR, DIM)
    return sum;
}

vec3 broad_albedo(const Surface s) {
    vec3 sum = vec3(0.0);
#define ADD_ALBEDO(number, name, is_there) if (is_there) sum += name##_albedo(s) * left_for_broad(number, s);
    EACH_BROAD_LOBE(ADD_ALBEDO)
    return sum;
}

// How often a lobe is sampled, up to a common factor. An albedo is only an estimate, so no lobe is left out.
float weight_of(const Surface s, float albedo) { return (s.favours_faint_lobes ? sqrt(max(albedo, 0.0)) : albedo) + 0.002; }
#define WEIGHT(number, name) weight_of(s, greatest(name##_albedo(s)) * left_for(number, s, s.to_eye))

// random.z chooses the lobe.
vec3 stack_sample(const Surface s, vec3 random) {
    float remaining = 0.0;
#define ADD_WEIGHT(number, name, is_there) if (is_there) remaining += random.z * WEIGHT(number, name);
    EACH_LOBE(ADD_WEIGHT)
    vec3 l = vec3(0.0);
#define CHOOSE(number, name, is_there) if (is_there) { if (remaining >= 0.0) l = name##_sample(s, random.xy); remaining -= WEIGHT(number, name); }
    EACH_LOBE(CHOOSE)
    return l;
}

float stack_density(const Surface s, vec3 l) {
    vec2 sums = vec2(0.0);
#define ADD_DENSITY(number, name, is_there) if (is_there) sums += WEIGHT(number, name) * vec2(name##_density(s, l), 1.0);
    EACH_LOBE(ADD_DENSITY)
    return sums.x / sums.y;
}
#endif
