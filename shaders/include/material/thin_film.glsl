#ifndef THIN_FILM_GLSL
#define THIN_FILM_GLSL
// The colours of a thin film (Belcour and Barla 2017). Light that has crossed the film m times more interferes with
// the rest; the eye's response to each such term is a Fourier transform, so no spectrum is sampled.
#include "material/microfacet.glsl"

// The eye's curves as Gaussians in the wavenumber, for nanometres: X, Y, Z, and X's second peak.
const vec4 PEAK_AREAS = vec4(0.8466, 1.0002, 1.0011, 0.1539);
const vec4 PEAK_PLACES = vec4(1.6810e-3, 1.7953e-3, 2.2084e-3, 2.2399e-3);
const vec4 PEAK_VARIANCES = vec4(4.3278e-9, 9.3046e-9, 6.6121e-9, 4.5282e-9);
const mat3 RGB_FROM_XYZ = mat3(3.2405, -0.9693, 0.0556, -1.5371, 1.8760, -0.2040, -0.4985, 0.0416, 1.0572);

// The colour of the spectrum cos(2 pi path / wavelength), where a flat spectrum is white.
vec3 fringe_color(float path) {
    float phase = 2.0 * PI * path;
    vec4 peaks = PEAK_AREAS * cos(PEAK_PLACES * phase) * exp(-PEAK_VARIANCES * phase * phase);
    return RGB_FROM_XYZ * vec3(peaks.x + peaks.w, peaks.yz) / (RGB_FROM_XYZ * vec3(1.0));
}

// In place of the Fresnel term of a base that reflects base_f0 head-on.
vec3 film_reflectance(vec3 base_f0, float cosine, float ior, float thickness) {
    float cosine_within = sqrt(saturate(1.0 - (1.0 - cosine * cosine) / (ior * ior)));
    float outer = mix(square((ior - 1.0) / (ior + 1.0)), 1.0, schlick_weight(cosine));
    vec3 root = sqrt(clamp(base_f0, 0.0, 0.9999));
    vec3 base_ior = (1.0 + root) / (1.0 - root);
    vec3 contrast = (base_ior - ior) / (base_ior + ior);
    vec3 inner = mix(contrast * contrast, vec3(1.0), schlick_weight(cosine_within));

    vec3 round_trip = clamp(outer * inner, 1e-5, 0.9999);
    vec3 returned = square(1.0 - outer) * inner / (1.0 - round_trip);
    // A reflection off something denser turns the wave over.
    vec3 amplitude = -sign(contrast) * sqrt(round_trip);
    float path = 2.0 * ior * thickness * cosine_within;
    vec3 fringes = amplitude * (fringe_color(path) + amplitude * fringe_color(2.0 * path));
    return clamp(outer + returned + 2.0 * (returned - (1.0 - outer)) * fringes, 0.0, 1.0);
}
#endif
