#ifndef PHONG_GLSL
#define PHONG_GLSL
// Phong's highlight: (R.V)^shininess, with R the light's mirror direction.
float phong(vec3 n, vec3 l, vec3 v, float shininess) {
    return dot(n, l) > 0.0 ? pow(max(dot(reflect(-l, n), v), 1e-9), shininess) : 0.0;
}
#endif
