#ifndef BEHIND_GLSL
#define BEHIND_GLSL
// What a ray that has left glass sees: the picture of all that lies behind the glass, or else the surroundings.
// Colours here are premultiplied, with an alpha of 0 for a transparent background.
#include "frame/draw.glsl"
#include "light/sky.glsl"

const uint MARCH_STEPS = 16u;
const uint BISECTIONS = 6u;
// Of what the picture shows, as a share of the distance to it.
const float ASSUMED_THICKNESS = 0.08;
// A ray that has turned by less than the first of these angles sees what is beside the glass in the picture, and one
// that has turned by more than the second sees the sky. They are cosines.
const vec2 STRAIGHT_TO_TURNED = vec2(0.99, 0.85);

// A tile may look into a picture of the whole view, which has fewer pixels.
vec2 place_behind(vec2 in_target) { return TILED ? in_target * frame.behind_from_tile.xy + frame.behind_from_tile.zw : in_target; }
vec2 own_place() { return place_behind(gl_FragCoord.xy * frame.inverse_size); }

// From 0 to 1 across the picture, and the depth, which grows toward the eye.
vec3 to_screen(vec3 from_eye) {
    vec4 clip = frame.clip_from_eye * vec4(from_eye, 1.0);
    return vec3(place_behind(0.5 + 0.5 * clip.xy / clip.w), clip.z / clip.w);
}

vec4 texel_at(texture2D image, vec2 place) {
    vec2 size = vec2(textureSize(sampler2D(image, depth_sampler), 0));
    return texelFetch(sampler2D(image, depth_sampler), clamp(ivec2(place * size), ivec2(0), ivec2(size) - 1), 0);
}

float depth_behind(vec2 place) { return texel_at(behind_depth, place).r; }

// Where a ray is after this distance, or just before it would pass the eye.
vec3 screen_point_along(vec3 from_eye, vec3 direction, float reach) {
    float nearing = -dot(direction, frame.forward);
    if (PERSPECTIVE && nearing > 0.0) reach = min(reach, 0.9 * dot(from_eye, frame.forward) / nearing);
    return to_screen(from_eye + direction * reach);
}

// Under perspective, depth goes as one over the distance.
float distance_between(float near_depth, float far_depth, vec3 from_eye) {
    if (!PERSPECTIVE) return (far_depth - near_depth) / (frame.clip_from_eye * vec4(frame.forward, 0.0)).z;
    return dot(from_eye, frame.forward) * to_screen(from_eye).z * (1.0 / max(far_depth, 1e-20) - 1.0 / near_depth);
}

bool is_hidden(vec3 point) { return depth_behind(point.xy) > max(point.z, 0.0); }

// Follows a ray across the picture. Returns where it ends, with 1 in z if there is a surface to show there.
// Where the ray goes out of sight, it has either met a surface or slipped behind one.
vec3 march(vec3 from_eye, vec3 direction) {
    vec3 start = to_screen(from_eye);
    vec3 span = screen_point_along(from_eye, direction, 64.0 * frame.depth_range.y - 32.0 * frame.depth_range.x) - start;
    vec2 to_border = abs(step(0.0, span.xy) - start.xy) / max(abs(span.xy), 1e-6);
    float within = min(min(to_border.x, to_border.y), 1.0);

    float in_sight = 0.0, after = 0.0;
    bool is_out_of_sight = false;
    uint steps = 0u;
    do {
        bool has_vanished;
        do {
            // The steps grow, since most of what is seen through glass is near it.
            after = within * square(float(++steps) / float(MARCH_STEPS));
            bool was_out_of_sight = is_out_of_sight;
            is_out_of_sight = is_hidden(start + span * after);
            has_vanished = is_out_of_sight && !was_out_of_sight;
            if (!is_out_of_sight) in_sight = after;
        } while (!has_vanished && steps < MARCH_STEPS);
        if (!has_vanished) break;
        for (uint halving = 0u; halving < BISECTIONS; halving++) {
            float middle = 0.5 * (in_sight + after);
            if (is_hidden(start + span * middle)) after = middle; else in_sight = middle;
        }
        vec2 place = start.xy + span.xy * after;
        float depth = depth_behind(place), ray_depth = start.z + span.z * in_sight;
        float surface_away = distance_between(start.z, depth, from_eye), gap = distance_between(depth, ray_depth, from_eye);
        if (gap < ASSUMED_THICKNESS * max(0.4 * draw.object_radius, surface_away)) return vec3(place, 1.0);
    } while (steps < MARCH_STEPS);
    // What a ray meets out of sight is most like what it passed last.
    vec2 last_seen = start.xy + span.xy * in_sight;
    return is_out_of_sight && depth_behind(last_seen) > 0.0 ? vec3(last_seen, 1.0) : vec3(start.xy + span.xy, 0.0);
}

vec4 surroundings(vec3 direction, float roughness, vec3 to_eye) {
    vec3 sharp = REFINING && HAS_SKY ? textureLod(samplerCube(sky_map, smooth_sampler), direction, 0.0).rgb * frame.sky_scale : sky_radiance(direction);
    vec4 sky = vec4(has_layer(LAYER_ROUGH_GLASS) ? mix(sharp, blurred_sky(direction, roughness), smoothstep(0.03, 0.1, roughness)) : sharp, 1.0);
    if (BACKGROUND == BACKGROUND_SKY) return sky;
    return mix(background(), sky, sky_share_of_glass(direction, to_eye));
}

// Four taps around the place hide the squares of the mip level. `radius` is in pixels.
vec4 picture_behind(vec2 place, float radius) {
    // A lens may bring many pixels into one.
    float shrinking = REFINING ? 1.0 : clamp(max(length(dFdx(place) / frame.behind_texel), length(dFdy(place) / frame.behind_texel)), 1.0, 24.0);
    if (!has_layer(LAYER_ROUGH_GLASS)) return textureLod(sampler2D(behind_color, smooth_sampler), place, log2(shrinking));
    vec2 offset = vec2(0.6, 0.25) * radius;
    vec4 sum = vec4(0.0);
    for (uint i = 0u; i < 4u; i++) {
        sum += textureLod(sampler2D(behind_color, smooth_sampler), place + offset * frame.behind_texel, log2(max(radius, shrinking)));
        offset = vec2(-offset.y, offset.x);
    }
    return 0.25 * sum;
}

// `roughness` is that of a mirror that would blur as much. A blur has no one distance, and the object's radius stands in.
vec4 seen_along(vec3 from_eye, vec3 direction, float roughness, vec3 to_eye, bool is_straight) {
    vec3 end = is_straight ? vec3(own_place(), 1.0) : march(from_eye, direction);
    vec2 place = clamp(end.xy, 0.0, 1.0);
    float straightness = dot(direction, -to_eye);
    bool is_open = depth_behind(place) == 0.0;
    float in_picture = max(end.z, is_open && place == end.xy ? smoothstep(STRAIGHT_TO_TURNED.y, STRAIGHT_TO_TURNED.x, straightness) : 0.0);
    // For a ray that leaves the picture, what is at the border is a better guess than a background that nobody sees.
    float at_border = !is_open && place != end.xy ? smoothstep(0.0, 0.5, straightness) : 0.0;
    if (BACKGROUND != BACKGROUND_SKY) in_picture = max(in_picture, at_border);
    if (has_layer(LAYER_ROUGH_GLASS) && !is_straight) {
        float blurred = smoothstep(0.04, 0.15, roughness);
        if (REFINING) {
            in_picture = max(in_picture, blurred * at_border);
        } else {
            // Where one ray lands and its neighbour does not, there would be a sharp edge.
            place = mix(place, screen_point_along(from_eye, direction, 3.0 * draw.object_radius).xy, blurred);
            in_picture = mix(in_picture, smoothstep(0.55, 0.95, straightness), blurred);
        }
    }
    float radius = 2.0 * square(roughness) * draw.object_radius / pixel_size_at(from_eye);
    if (TILED) radius *= frame.inverse_size.y * frame.behind_from_tile.y / frame.behind_texel.y;
    return mix(surroundings(direction, roughness, to_eye), picture_behind(place, radius), in_picture);
}
#endif
