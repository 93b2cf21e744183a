#ifndef TEXTURE_VARYINGS_GLSL
#define TEXTURE_VARYINGS_GLSL
// What a fragment needs to read its maps. The includer defines VARYING as `out` or `in`.

// Under MSAA a pixel's centre may lie outside a thin triangle, and so outside its patch of an atlas: hence centroid.
// What we take derivatives of must do without.
layout(location = 0) VARYING vec2 v_uv;
layout(location = 0, component = 2) VARYING vec2 v_second_uv; // Vulkan promises only 16 locations
layout(location = 1) centroid VARYING vec3 v_uv_inside; // z is 1, but for lavapipe's error under perspective
layout(location = 3) centroid VARYING vec4 v_color;
layout(location = 4) VARYING vec4 v_position_proxy; // w: the length in the world of the object's unit height
layout(location = 5) VARYING vec3 v_normal_proxy;
#ifndef HAS_NO_CUTOUT
layout(location = 6) flat VARYING uvec2 v_source; // the numbers of the first vertex and of the instance
#endif
#endif
