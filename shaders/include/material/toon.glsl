#ifndef TOON_GLSL
#define TOON_GLSL
// Toon shading: a stepped ramp, a dotted highlight and hatched shade. The patterns lie in screen space.
#include "lobe/highlight.glsl"
#include "material/lambert.glsl"

vec3 toon_ramp(float lit) {
    if (HAS_MAP(MAP_RAMP)) {
        float half_texel = 0.5 / map_size(MAP(MAP_RAMP)).x;
        return textureLod(sampler2D(MAP(MAP_RAMP)), vec2(clamp(lit, half_texel, 1.0 - half_texel), 0.5), 0.0).rgb;
    }
    return vec3(lit > 0.6 ? 1.0 : lit > 0.25 ? 0.6 : 0.25);
}

// The pixel's place in a pattern cell turned by 45 degrees, from -1/2 to 1/2.
vec2 pattern_cell(vec2 pixel) { return fract(mat2(1.0, 1.0, -1.0, 1.0) * pixel / (5.0 * frame.line_width)) - 0.5; }

vec3 toon(const Surface s, vec3 l, float visibility, vec2 pixel) {
    float lit = lambert(s.normal, l) * visibility;
    float hatch = lit > 0.05 ? 1.0 : mix(0.25, 1.0, smoothstep(0.1, 0.22, abs(pattern_cell(pixel).y)));
    float dot_radius = 0.6 * sqrt(highlight(s.normal, l, s.to_eye, s.shininess) * visibility);
    float dotted = dot_radius > 0.15 ? 1.0 - smoothstep(dot_radius - 0.08, dot_radius + 0.08, length(pattern_cell(pixel))) : 0.0;
    return s.diffuse * toon_ramp(lit) * hatch + s.specular * dotted;
}
#endif
