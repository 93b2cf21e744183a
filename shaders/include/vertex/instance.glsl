#ifndef INSTANCE_GLSL
#define INSTANCE_GLSL
// The vertex inputs that every mesh draw has.
layout(location = 0) in vec3 position_object;
layout(location = 1) in vec4 world_from_object_x; // rows, one set for each instance
layout(location = 2) in vec4 world_from_object_y;
layout(location = 3) in vec4 world_from_object_z;

vec3 to_world(vec4 v) { return vec3(dot(world_from_object_x, v), dot(world_from_object_y, v), dot(world_from_object_z, v)); }
#endif
