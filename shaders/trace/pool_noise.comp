#version 460
// One pixel tells little of its own variance, so it takes at least that of the like pixels around it.
#include "trace/likeness.glsl"

// A firefly that struck early and late alike has hardly moved its mean. In smooth light, standing out gives it away, up
// to this many times its neighbours' variance.
const float MOST_SUSPICION = 25.0;

void main() {
    ivec2 pixel;
    if (!take_pixel(pixel)) return;
    Look own = look_at(pixel);
    float variances = 0.0, lights = 0.0, total = 0.0;
    int tap = 0;
    do {
        ivec2 offset = ivec2(tap % 5, tap / 5) - 2;
        Look other = look_at(pixel + offset);
        float weight = is_in_picture(pixel + offset) && offset != ivec2(0) ? tap_weight(own, other, offset, 1.0) : 0.0;
        variances += weight * other.light.a;
        lights += weight * sum_of(other.light.rgb);
        total += weight;
        tap++;
    } while (tap < 25);
    float pooled = (variances + own.light.a) / (total + 1.0);
    float standing_out = wave.channel == CHANNEL_BOUNCED ? square(sum_of(own.light.rgb) - lights / max(total, 1e-18)) : 0.0;
    imageStore(target, pixel, vec4(own.light.rgb, max(max(pooled, own.light.a), min(standing_out, MOST_SUSPICION * pooled))));
}
