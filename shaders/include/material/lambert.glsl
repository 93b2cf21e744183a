#ifndef LAMBERT_GLSL
#define LAMBERT_GLSL
// Lambert's cosine law. Lights are scaled so that its 1 / pi cancels.
float lambert(vec3 n, vec3 l) { return max(dot(n, l), 0.0); }
#endif
