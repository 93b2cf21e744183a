#version 460
// The vertex stage of passes that only ask where a surface is solid. It writes nothing that they do not read.
#define VARYING out
#include "vertex/place_vertex.glsl"

void main() {
    vec3 from_eye, normal;
    place_vertex(from_eye, normal);
}
