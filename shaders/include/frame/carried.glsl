#ifndef CARRIED_GLSL
#define CARRIED_GLSL
// The uniforms that most fragments read. lavapipe spends 22 instructions on each such number, and one on a flat varying.
// So build.rs compiles some shaders once more with CARRIES_UNIFORMS, in which the vertex stage hands them on. That costs
// for each triangle, and takes more varyings than Vulkan promises, so it serves only large triangles on lavapipe.
// frame.glsl includes this.

#ifndef CARRIES_UNIFORMS
#define CARRIED(block, member) block.member
#define LIGHT(index, member) frame.lights[index].member
#define SHADOW(index) frame.shadows[index]
#define carry_uniforms()
#else

// These shaders serve no other case, which leaves a driver half as much to parse.
#define VIEW VIEW_SHADED
#define REFINING false
#define SUBSURFACE false

// Location, component, type, name and value. They take the places of Gouraud shading's varyings.
#define EACH_OF_SHADOWS(DO) \
    DO(10, 0, vec3, first_direction, frame.lights[0].direction) \
    DO(10, 3, float, frame_exposure, frame.exposure) \
    DO(11, 0, vec3, first_diffuse, frame.lights[0].diffuse) \
    DO(11, 3, float, frame_sky_scale, frame.sky_scale) \
    DO(12, 0, vec3, second_direction, frame.lights[1].direction) \
    DO(12, 3, float, frame_detail_slack, frame.detail_slack) \
    DO(13, 0, vec3, second_diffuse, frame.lights[1].diffuse) \
    DO(14, 0, vec3, map_x, frame.shadows[0].map_from_eye[0].xyz) \
    DO(15, 0, vec3, map_y, frame.shadows[0].map_from_eye[1].xyz) \
    DO(16, 0, vec3, map_z, frame.shadows[0].map_from_eye[2].xyz) \
    DO(17, 0, vec3, map_shift, frame.shadows[0].map_from_eye[3].xyz) \
    DO(18, 0, vec4, map_texels, vec4(frame.shadows[0].layer, frame.shadows[0].texel, frame.shadows[0].covered)) \
    DO(19, 0, vec4, map_lengths, vec4(frame.shadows[0].near, frame.shadows[0].far, frame.shadows[0].width, frame.shadows[0].normal_offset)) \
    DO(20, 0, vec2, map_penumbra, vec2(frame.shadows[0].light_size, frame.shadows[0].widest))
#define EACH_OF_SURFACES(DO) \
    DO(13, 3, float, frame_inverse_scale, frame.inverse_scale) \
    DO(20, 2, float, frame_sky_light, frame.sky_light) \
    DO(21, 0, vec3, first_specular, frame.lights[0].specular) \
    DO(21, 3, float, first_blur, frame.lights[0].blur) \
    DO(22, 0, vec3, second_specular, frame.lights[1].specular) \
    DO(22, 3, float, second_blur, frame.lights[1].blur) \
    DO(23, 0, vec3, frame_ambient, frame.ambient) \
    DO(23, 3, float, material_reflectance, material.reflectance) \
    DO(24, 0, vec3, material_diffuse, material.diffuse) \
    DO(24, 3, float, material_shininess, material.shininess) \
    DO(25, 0, vec3, material_specular, material.specular) \
    DO(25, 3, float, material_roughness, material.roughness) \
    DO(26, 0, vec3, material_ambient, material.ambient) \
    DO(26, 3, float, material_metallic, material.metallic)

// The validation layer objects to an output that no fragment reads.
#ifdef IS_GROUND
#define EACH_CARRIED(DO) EACH_OF_SHADOWS(DO)
#define c_frame_inverse_scale frame.inverse_scale
#define c_first_blur 0.0
#define c_second_blur 0.0
#else
#define EACH_CARRIED(DO) EACH_OF_SHADOWS(DO) EACH_OF_SURFACES(DO)
#endif

#ifdef VERTEX_STAGE
#define DECLARE(place, part, type, name, value) layout(location = place, component = part) flat out type c_##name;
#else
#define DECLARE(place, part, type, name, value) layout(location = place, component = part) flat in type c_##name;
#endif
#define WRITE(place, part, type, name, value) c_##name = value;
EACH_CARRIED(DECLARE)

#define CARRIED(block, member) c_##block##_##member
#define LIGHT(index, member) \
    (SHADOWED_LIGHTS + PLAIN_LIGHTS > 2u ? frame.lights[index].member : index == 0u ? c_first_##member : c_second_##member)
#define SHADOW(index) carried_shadow(index)
#define carry_uniforms() EACH_CARRIED(WRITE)

ShadowData carried_shadow(uint index) {
    ShadowData shadow = frame.shadows[index];
    if (SHADOWED_LIGHTS > 1u) return shadow;
    shadow.map_from_eye[0].xyz = c_map_x;
    shadow.map_from_eye[1].xyz = c_map_y;
    shadow.map_from_eye[2].xyz = c_map_z;
    shadow.map_from_eye[3].xyz = c_map_shift;
    shadow.layer = c_map_texels.x;
    shadow.texel = c_map_texels.y;
    shadow.covered = c_map_texels.zw;
    shadow.near = c_map_lengths.x;
    shadow.far = c_map_lengths.y;
    shadow.width = c_map_lengths.z;
    shadow.normal_offset = c_map_lengths.w;
    shadow.light_size = c_map_penumbra.x;
    shadow.widest = c_map_penumbra.y;
    return shadow;
}
#endif
#endif
