#ifndef SHARED_GLSL
#define SHARED_GLSL
// What the shaders share with Rust. build.rs turns this file into src/render/shared.rs, so keep to
// one declaration a line, and pad by hand: a vec3 is followed by one scalar.

const uint MAX_LIGHTS = 64;
const uint MAX_SHADOWS = 8;
const uint SKY_DIRECTIONS = 4; // sky shadow maps in each refined sample
const uint CASCADE_LEVELS = 12; // of a parallel light, with its whole map
const uint ALL_CASCADE_LEVELS = MAX_SHADOWS * CASCADE_LEVELS + SKY_DIRECTIONS * CASCADE_LEVELS;
const float CASCADE_RATIO = 2.5; // of one level's width to the next
const float SEAM_WIDTH = 2.0; // of the light that would leak into a corner, in normal offsets
const uint REFLECTION_LEVELS = 6;
const uint ALBEDO_TABLE_SIZE = 32;
const uint GRID_CELLS = 20;
const uint LATE_MATERIALS = 254; // see stored_surface.glsl

const uint REFLECTION_LAMBERT = 0;
const uint REFLECTION_PHONG = 1;
const uint REFLECTION_BLINN_PHONG = 2;
const uint REFLECTION_GGX = 3;
const uint REFLECTION_TOON = 4;
const uint REFLECTION_GOOCH = 5;
const uint REFLECTION_UNLIT = 6;

const uint SHADING_PHONG = 0;
const uint SHADING_FLAT = 1;
const uint SHADING_GOURAUD = 2;

const uint TOPOLOGY_TRIANGLES = 0;
const uint TOPOLOGY_LINES = 1;
const uint TOPOLOGY_POINTS = 2;

const uint ALPHA_OPAQUE = 0;
const uint ALPHA_CUTOUT = 1;
const uint ALPHA_BLEND = 2;

const uint PROJECTION_NONE = 0;
const uint PROJECTION_PLANAR = 1;
const uint PROJECTION_CYLINDRICAL = 2;
const uint PROJECTION_SPHERICAL = 3;
const uint PROJECTION_BOX = 4;

const uint RAY_PROXY_NORMAL = 0;
const uint RAY_CENTER = 1;
const uint RAY_SURFACE_NORMAL = 2;

const uint VIEW_SHADED = 0;
const uint VIEW_ALBEDO = 1;
const uint VIEW_NORMALS = 2;
const uint VIEW_UV = 3;
const uint VIEW_MIP_LEVEL = 4;
const uint VIEW_DEPTH = 5;
const uint VIEW_SHADOW = 6;
const uint VIEW_WIREFRAME = 7;
const uint VIEW_GBUFFER = 8;

const uint ENCODING_NONE = 0; // linear light, or data
const uint ENCODING_SRGB = 1;
const uint ENCODING_CLAMP = 2;
const uint ENCODING_REINHARD = 3;
const uint ENCODING_GAMMA = 4;
const uint ENCODING_NEUTRAL = 5;
const uint ENCODING_ACES = 6;
const uint ENCODING_CLIPPED = 7;

const uint BACKGROUND_COLOR = 0;
const uint BACKGROUND_BACKDROP = 1;
const uint BACKGROUND_SKY = 2;
const uint BACKGROUND_TRANSPARENT = 3;

const uint SHADOW_PARALLEL = 0;
const uint SHADOW_PERSPECTIVE = 1;
const uint SHADOW_CUBE = 2;

// The places of a material's maps. Maps that no reflection model reads together share one.
const uint MAP_DIFFUSE = 0;
const uint MAP_SPECULAR = 1; // its colour
const uint MAP_EMISSION = 2;
const uint MAP_OPACITY = 3;
const uint MAP_NORMAL = 4;
const uint MAP_BUMP = 5;
const uint MAP_ROUGHNESS = 6;
const uint MAP_SHININESS = 6;
const uint MAP_GLOSSINESS = 6;
const uint MAP_METALLIC = 7;
const uint MAP_RAMP = 7;
const uint MAP_OCCLUSION = 8;
const uint MAP_TRANSMISSION = 9;
const uint MAP_THICKNESS = 10;
const uint MAP_SPECULAR_FACTOR = 11;
const uint MAP_CLEARCOAT = 12;
const uint MAP_CLEARCOAT_ROUGHNESS = 13;
const uint MAP_CLEARCOAT_NORMAL = 14;
const uint MAP_SHEEN_COLOR = 15;
const uint MAP_SHEEN_ROUGHNESS = 16;
const uint MAP_ANISOTROPY = 17;
const uint MAP_IRIDESCENCE = 18;
const uint MAP_IRIDESCENCE_THICKNESS = 19;
const uint MAP_DIFFUSE_TRANSMISSION = 20;
const uint MAP_DIFFUSE_TRANSMISSION_COLOR = 21;
const uint MAP_COUNT = 22;
const uint MAP_SAMPLERS = 12; // that a material's maps share

// The bits of the variant's LAYERS.
const uint LAYER_SPECULAR = 1;
const uint LAYER_GLOSSINESS = 2;
const uint LAYER_CLEARCOAT = 4;
const uint LAYER_SHEEN = 8;
const uint LAYER_ANISOTROPY = 16;
const uint LAYER_IRIDESCENCE = 32;
const uint LAYER_DIFFUSE_TRANSMISSION = 64;
const uint LAYER_THIN_GLASS = 128;
const uint LAYER_SOLID_GLASS = 256;
const uint LAYER_ROUGH_GLASS = 512; // beside one of those two
const uint LAYER_STATED_THICKNESS = 1024; // a solid without it is as thick as its mesh
const uint LAYER_DISPERSION = 2048;
const uint COMMON_LAYERS = LAYER_SPECULAR | LAYER_GLOSSINESS | LAYER_CLEARCOAT | LAYER_SHEEN;
const uint GLASS_LAYERS = LAYER_SPECULAR | LAYER_THIN_GLASS | LAYER_SOLID_GLASS | LAYER_ROUGH_GLASS | LAYER_STATED_THICKNESS | LAYER_DISPERSION;

// Shaders light a point by its offset from the eye, so the positions of lights and shadows are offsets too.
struct LightData {
    vec3 position;
    float is_local; // 1 for point and spot lights
    vec3 direction; // the way the light travels
    float cone_scale; // the spot's ramp is cos(angle) * cone_scale + cone_offset
    vec3 diffuse;
    float cone_offset;
    vec3 specular;
    float inverse_range; // 0 for none
    vec3 attenuation;
    float blur; // the radius that one sample stands for; of a directional light, an angle
};

struct ShadowData {
    mat4 map_from_eye; // for a cube, from the frame of one face
    vec3 origin;
    uint kind;
    float layer;
    float width; // of the whole map; under perspective, at distance 1
    float near;
    float far;
    float texel; // in map coordinates
    float normal_offset; // a length; under perspective, at distance 1
    float light_size; // a radius, or the tangent of an angular radius
    float widest; // that a soft shadow's taps may reach, in map coordinates
    vec2 covered; // how far from the map's centre there can be a caster
    float sealing; // from 0 to 1: see corners.glsl
    float sealing_depth;
    uint first_cascade; // its place among the frame's
    float cascade_scale; // points use them where this is below 1; under perspective, times their depth. 0 for none
    float cascade_reach; // `widest` for a cascade there, in the whole map's coordinates
    float padding;
    vec2 highest_penumbra; // that the highest caster gives a point: at the eye's height, and for each unit above that
    vec2 more_padding;
};

struct SkyDirection {
    ShadowData shadow;
    vec3 to_sky;
    float solid_angle; // that this direction stands for
    vec4 radiance;
};

struct FrameData {
    mat4 clip_from_eye; // from world axes centred on the eye, which keeps precision near it
    mat4 eye_from_pixel; // from a column, a row and a stored depth
    vec3 eye;
    float glare_density; // of the sky directions, in a steradian of glare
    vec3 forward;
    float inverse_scale; // brings the scene's lengths near 1, so that their products stay in range
    vec3 corner_ray; // with the next two, the view ray of each pixel
    float exposure;
    vec3 ray_per_column;
    float gamma;
    vec3 ray_per_row;
    float pixel_size; // under perspective, at distance 1
    vec3 ambient;
    float sky_light;
    vec3 background;
    float sky_scale;
    vec2 inverse_size;
    vec2 depth_range; // of the scene along `forward`
    vec4 ground_extent; // least x and z, then greatest
    vec3 grid_center;
    float grid_step;
    vec2 sample_point; // this sample's place in the unit square
    float sample_count;
    float texture_bias;
    float ground_height;
    float line_width; // in pixels
    float detail_slack; // how far a simplified mesh may be from the true one; under perspective, at distance 1
    float sky_anchor;
    vec2 behind_texel; // in a tile, that of the pictures which glass looks into
    float padding;
    float sky_through_walls;
    vec4 behind_from_tile; // a scale and a shift
    vec2 tile_corner;
    vec2 inverse_picture_size;
    ShadowData shadows[MAX_SHADOWS];
    SkyDirection sky_directions[SKY_DIRECTIONS];
    vec4 cascades[ALL_CASCADE_LEVELS]; // the eye's place in the map, its zoom and its layer
    LightData lights[MAX_LIGHTS]; // those with shadows first
};

struct MapData {
    vec3 u_row; // of the transform of the coordinates
    float uses_second_uv;
    vec3 v_row;
    float strength;
    vec4 channel; // picks a single value from a texel
};

struct MaterialData {
    vec3 diffuse;
    float opacity;
    vec3 specular;
    float shininess;
    vec3 ambient;
    float cutoff;
    vec3 emission;
    float metallic;
    vec3 reflectivity;
    float roughness;
    vec3 subsurface_radius;
    float subsurface;
    float transmission;
    float ior;
    float mask_has_mips; // 1 if the map that cuts the surface out is read from its mip levels
    float mask_is_shrunk; // 1 if even its first level is one of those
    vec3 specular_color;
    float specular_factor;
    vec3 sheen_color;
    float sheen_roughness;
    vec3 diffuse_transmission_color;
    float diffuse_transmission;
    vec3 absorption; // over a length d, light is multiplied by exp(-absorption d)
    float thickness;
    vec2 anisotropy_turn; // its cosine and sine
    float anisotropy;
    float dispersion;
    vec2 film_thickness; // in nanometres, where its map is 0 and where it is 1
    float film_ior;
    float iridescence;
    float clearcoat;
    float clearcoat_roughness;
    float index; // among the scene's materials
    float reflectance; // of its dielectric, head-on
    MapData maps[MAP_COUNT];
};

struct DrawData {
    mat4 light_clip_from_world; // in the shadow pass
    vec4 proxy_from_object[3]; // rows, for projected coordinates
    float side; // -1 while Gouraud shading draws back faces
    float point_size; // in pixels
    float object_radius;
    float stretch; // by skinning and morphing
};

struct FilterData {
    uint face;
    uint sample_count;
    float size; // in texels: of the target, or of the line around a selection
    float source_size;
    float roughness;
    float weight;
    float exposure;
    float gamma;
};
#endif
