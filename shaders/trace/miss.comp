#version 460
// The eye's paths that have hit nothing: they see the sky or the backdrop, and perhaps the ground before it.
#include "trace/bindings.glsl"
#include "trace/ground.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;

void main() {
    uint number;
    if (!take_from_group(number)) return;
    Path path = load_path(number);
    if (is(path, PATH_FROM_GROUND)) return;
    Hit hit = load_hit(number);
    notice_blend(path, hit);
    vec2 pixel = vec2(pixel_of(number)) + 0.5;
    if (is_let_out(path.flags)) path.direction = view_direction(pixel);
    bool is_first = !is(path, PATH_STARTED), sees_backdrop = BACKGROUND != BACKGROUND_SKY && !is(path, PATH_REFLECTED);

    // Parallel rays would all see one point of the sky, so it is shown in perspective, as the rasterizer shows it.
    vec3 behind = sky_along(is_first && !PERSPECTIVE ? view_ray(pixel) : path.direction);
    if (is(path, PATH_FOCUSED)) behind *= gentle_share(behind);
    if (is(path, PATH_LIT)) behind *= SKY_LIGHT ? frame.sky_light : 0.0;
    float backdrop_share = sees_backdrop ? 1.0 - sky_share_of_glass(path.direction, -view_direction(pixel)) : 0.0;
    behind = mix(behind, backdrop(pixel), backdrop_share);
    float page = BACKGROUND == BACKGROUND_TRANSPARENT ? backdrop_share : 0.0;
    float weight = SKY_LIGHT && path.density > 0.0 && !sees_backdrop ? weight_against(path.density, sky_density(path.direction)) : 1.0;

    vec3 position;
    vec2 place;
    bool is_on_ground = meets_ground(path, position, place) && may_scatter(path);
    vec4 light = limited(at_eye(path, behind * weight, vec3(0.0)), is(path, PATH_SCATTERED));
    if (is_first) store(number, FIELD_GLOW, vec4(is_on_ground ? vec3(0.0) : light.rgb, page));
    if (!is_first || is_on_ground) add_glow(path, light);
    if (!is_first && page > 0.0) add_light(number, FIELD_PAGE, vec4(path.throughput * page, 0.0));
    if (is_first && is_on_ground) store_first_guide(path, behind / trace.white, UP, distance(position, path.origin), 0.0);
    if (!is_first) store_later_guide(path, hit, behind / trace.white, is_on_ground ? UP : -path.direction);

    if (!is_on_ground) return;
    float darkest = DARKEST_SHADOW * ground_fade(place, is(path, PATH_REFLECTED) ? vec2(0.5) : picture_place(pixel));
    path.throughput *= darkest * (page > 0.5 ? vec3(SHADOW_ALPHA * page) : behind);
    if (page > 0.5) path.flags |= PATH_ON_PAGE;
    scatter_on_ground(path, position, page > 0.5 ? 1.0 / frame.exposure : greatest(behind));
}
