#ifndef FAR_SIDE_GLSL
#define FAR_SIDE_GLSL
// Light that arrives behind a surface, and is seen through it.
#include "frame/draw.glsl"
#include "material/surface.glsl"

// A cup has an inner and an outer face, whatever its material says. This share of an object's radius gets past both.
const float WALL_SHARE = 0.04;

// The same surface where light from l meets it, for a shadow lookup.
Surface lit_side(const Surface s, vec3 l) {
    Surface lit = s;
    if ((has_layer(LAYER_DIFFUSE_TRANSMISSION) || is_glass()) && dot(s.smooth_normal, l) < 0.0) {
        lit.smooth_normal = -s.smooth_normal;
        lit.position += l * s.thickness + lit.smooth_normal * WALL_SHARE * draw.object_radius;
    }
    return lit;
}

// Beer's law.
vec3 after_absorption(float path) { return has_layer(LAYER_SOLID_GLASS) ? exp(-material.absorption * path) : vec3(1.0); }
#endif
