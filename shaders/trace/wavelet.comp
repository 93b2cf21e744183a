#version 460
// One level of the edge-stopping à-trous filter (Dammertz et al. 2010), steered by variance (Schied et al. 2017). A
// neighbour counts less the more it differs in shape, and the more its light differs beyond what noise explains. So the
// filter fades as the noise does.
#include "trace/likeness.glsl"

// In standard deviations, at the first level. Wider levels would blur more, and are stricter by this power of their step.
const float LIGHT_TOLERANCE = 3.5;
const float BOUNCED_LIGHT_TOLERANCE = 5.0;
const float STRICTNESS = -0.4;

void main() {
    ivec2 pixel;
    if (!take_pixel(pixel)) return;
    Look own = look_at(pixel);
    float step = float(wave.step);
    float tolerance = (wave.channel == CHANNEL_BOUNCED ? BOUNCED_LIGHT_TOLERANCE : LIGHT_TOLERANCE) * pow(step, STRICTNESS);
    vec4 sum = vec4(0.0);
    float total = 0.0;
    int tap = 0;
    do {
        ivec2 offset = ivec2(tap % 3, tap / 3) - 1, at = pixel + offset * int(wave.step);
        Look other = look_at(at);
        float difference = sum_of(abs(own.light.rgb - other.light.rgb)) / (tolerance * sqrt(own.light.a + other.light.a) + 1e-18);
        float weight = is_in_picture(at) ? tap_weight(own, other, offset, step) * exp(-square(min(difference, 8.0))) : 0.0;
        sum += other.light * vec4(vec3(weight), weight * weight);
        total += weight;
        tap++;
    } while (tap < 9);
    imageStore(target, pixel, sum / vec4(vec3(total), total * total));
}
