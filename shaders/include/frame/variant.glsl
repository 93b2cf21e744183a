#ifndef VARIANT_GLSL
#define VARIANT_GLSL
// Specialization constants: a pipeline holds only the code that its draws need. build.rs makes the
// Rust struct `Variant` from this list. Even a sum is worth leaving out: see carried.glsl.
layout(constant_id = 0) const uint VIEW = 0;
layout(constant_id = 1) const uint ENCODING = 0;
layout(constant_id = 2) const uint BACKGROUND = 0;
layout(constant_id = 3) const uint SHADOWED_LIGHTS = 0;
layout(constant_id = 4) const uint PLAIN_LIGHTS = 0;
layout(constant_id = 5) const bool LOCAL_LIGHTS = false; // any point or spot light
layout(constant_id = 6) const bool CUBE_SHADOWS = false;
layout(constant_id = 7) const uint SOFT_SHADOW_TAPS = 0; // 0 for hard shadows
layout(constant_id = 8) const bool HAS_SKY = false;
layout(constant_id = 9) const bool SKY_LIGHT = false;
layout(constant_id = 10) const bool REFINING = false;
layout(constant_id = 11) const uint REFLECTION = 0;
layout(constant_id = 12) const uint SHADING = 0;
layout(constant_id = 13) const uint TOPOLOGY = 0;
layout(constant_id = 14) const uint ALPHA = 0;
layout(constant_id = 15) const uint MAPS = 0; // a bit for each map that the material has
layout(constant_id = 16) const uint PROJECTION = 0;
layout(constant_id = 17) const uint RAY = 0;
layout(constant_id = 18) const bool VERTEX_COLORS = false;
layout(constant_id = 19) const bool SECOND_UV = false;
layout(constant_id = 20) const bool HIGHLIGHT = false;
layout(constant_id = 21) const bool MIRROR = false;
layout(constant_id = 22) const uint LAYERS = 0; // a bit for each
layout(constant_id = 23) const bool SUBSURFACE = false;
layout(constant_id = 24) const bool SHADOW_PASS = false;
layout(constant_id = 25) const bool PERSPECTIVE = false;
layout(constant_id = 26) const bool AMBIENT = false;
layout(constant_id = 27) const bool EMISSION = false;
layout(constant_id = 28) const bool DITHERED_SHADOWS = false; // some caster lets light through
layout(constant_id = 29) const uint PIXEL_SAMPLES = 1; // of the target, for a cut-out
layout(constant_id = 30) const bool CENTROID_UV = false;
layout(constant_id = 31) const uint GLARE_DIRECTIONS = 0; // how many of the sky directions, from the first
layout(constant_id = 32) const bool PEELING = false; // `behind_depth` limits which fragments count
layout(constant_id = 33) const bool LONE_SUN = false; // all glare is in one place, and the irradiance map is without it
layout(constant_id = 34) const bool STORED_TANGENTS = false;
layout(constant_id = 35) const uint SAMPLERS_FROM_0 = 0; // four bits for each map: which of the material's samplers it uses
layout(constant_id = 36) const uint SAMPLERS_FROM_8 = 0;
layout(constant_id = 37) const uint SAMPLERS_FROM_16 = 0;
layout(constant_id = 38) const uint TRACED = 0; // the bits of trace/shared.glsl
layout(constant_id = 39) const bool OUTLINED = false; // in the window's pass
layout(constant_id = 40) const bool CASCADES = false;
layout(constant_id = 41) const bool SEALS_CORNERS = false; // the view is indoors
layout(constant_id = 42) const bool TILED = false; // the target is a part of the picture
layout(constant_id = 43) const uint MOVED_MAPS = 0; // a bit for each map whose coordinates have a transform
layout(constant_id = 44) const uint PACKED_MAPS = 0; // a bit for each that is another channel of the roughness map

// A driver parses all of a shader before it specializes it. So an entry point says which layers it can ever have, and
// the others' code is left out of it.
#define ALL_LAYERS 0xffffffffu
#ifndef POSSIBLE_LAYERS
#define POSSIBLE_LAYERS 0u
#endif
bool has_layer(uint bits) { return (bits & POSSIBLE_LAYERS) == 0u ? false : (LAYERS & bits) != 0u; }
bool is_glass() { return has_layer(LAYER_THIN_GLASS | LAYER_SOLID_GLASS); }
#endif
