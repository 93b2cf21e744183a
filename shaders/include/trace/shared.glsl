#ifndef TRACE_SHARED_GLSL
#define TRACE_SHARED_GLSL
// What the tracer's shaders share with Rust, by the rules of frame/shared.glsl.
#include "frame/shared.glsl"

const uint WORKGROUP_SIZE = 64;
const uint TILE_SIDE = 8; // of a workgroup that works on pixels
const uint TREE_DEPTH = 20;
const uint PHOTON_TARGETS = 17;
const uint PHOTON_BITS = 18;
const uint PATH_TEXELS = 14;
const uint OBJECT_TEXELS = 12;

// The bits of the variant's TRACED. First, what the scene has.
const uint TRACE_INSTANCES = 1;
const uint TRACE_VEILS = 2; // cut-outs, blended surfaces or sheets
const uint TRACE_PROJECTED_SKETCHES = 4;
const uint TRACE_EMITTERS = 8;
const uint TRACE_EMITTER_SKETCHES = 16; // an emitter has a map or is veiled
const uint TRACE_SIZED_LAMPS = 32;
const uint TRACE_CAUSTICS = 64;
const uint TRACE_GLARE = 128; // photons carry the brightest of the sky
const uint TRACE_GROUND = 256;
const uint TRACE_HISTORY = 512; // maps, sheets or solid glass need to know where a path has been
const uint TRACE_DENOISED = 1024;
const uint TRACE_GLOSS = 2048; // the denoiser has a glossy channel
const uint TRACE_PLAIN_BUFFERS = 4096; // in place of texel buffers
// Then what one material is.
const uint TRACE_FOCUSING = 8192; // photons carry the lamps' light through its glossy and clear lobes
const uint TRACE_SHEET = 16384; // smooth thin glass, which shadow rays pass through

// The last word of a tree's record: its kind, then a node's number of children or an object's traits.
const uint RECORD_NODE = 0;
const uint RECORD_TRIANGLE = 1;
const uint RECORD_INSTANCE = 2;
const uint RECORD_KINDS = 3;
const uint TRAIT_ONE_SIDED = 4;
const uint TRAIT_BACKED = 8; // other faces stand for its back faces
const uint TRAIT_SHADOWLESS = 16;
const uint TRAIT_MASKED = 32;
const uint TRAIT_SHEET = 64;
const uint TRAIT_STEERS_PHOTONS = 128;
const uint TRAIT_MIRRORED = 256;
const uint TRAIT_PASSES_LIGHT = 512; // shadowless, and with no glow that a path would miss
const uint GROUP_SHIFT = 10;
const uint NO_OBJECT = 0xffffffff;

// Hits are sorted into groups that one dispatch can shade.
const uint GROUP_MISSED = 0;
const uint GROUP_LANDED = 1; // photons on what does not steer them
const uint FIRST_MATERIAL_GROUP = 2;

const uint SIDE_COUNTER_CLOCKWISE = 0x40000000; // an emitter's sides, beside its object's number
const uint SIDE_CLOCKWISE = 0x80000000;

const uint WRAP_REPEAT = 0;
const uint WRAP_CLAMP = 1;
const uint WRAP_MIRROR = 2;

// The parts of a picture that are denoised apart.
const uint CHANNEL_DIRECT = 0; // broad light, which has sharp shadows and little noise
const uint CHANNEL_BOUNCED = 1; // broad light, which is smooth and noisy
const uint CHANNEL_GLOSSY = 2;
const uint CHANNEL_PAGE = 3;
const uint GUIDE_LATER = 2; // the first layer of the guides that is for what mirrors and glass show

// A list of paths, with the dispatch that works through it.
struct Queue {
    uint workgroups_x;
    uint workgroups_y;
    uint workgroups_z;
    uint count;
    uint start;
    uint arrivals; // the next count, while it is being counted
};

struct Tallies {
    uint rays_low; // of all the rays since the first sample
    uint rays_high;
    Queue rays;
    Queue shadow_rays;
};

// Lengths are in the tree's space, in which the scene is about 1 across.
struct TraceData {
    vec3 eye;
    float unit; // the tree's, in the world
    uint width;
    uint sample_index;
    uint sample_bits; // enough for the count of samples
    uint bounces;
    uint capacity; // of each list
    uint group_count;
    uint emitters; // these are places in the tables
    uint emitter_chances;
    uint sky_cells;
    uint sky_chances;
    uint glare_chances;
    uint sky_side;
    float glare_radiance; // what the sky has above this is glare
    float sky_on_ground; // what a white floor shows of the sky
    float brightest; // that one bounced sample may be, when denoising
    float least_roughness; // after a bounce, when denoising
    float near; // along the view's axis, where the eye's rays start
    float padding;
    float white; // the radiance that is typical of a bright surface
    float view_radius; // around the camera's target
    mat4 grid_from_tree; // the photons' grid: a turn, and a shift in cells
    uint photon_count;
    uint bucket_mask;
    float cell_pixels;
    float least_cell;
    float reach; // from the origin, of all that there is
    float glare_chance;
    float level_shift;
    uint target_count;
    vec4 targets[PHOTON_TARGETS]; // spheres around what focuses light
    vec4 lamp_chances[MAX_LIGHTS]; // in x: that a photon comes from it
};

struct WaveData {
    uint first_row;
    uint row_count;
    uint first_path; // photons have the places after the eye's paths
    uint path_count;
    uint step; // of a path: the surfaces before this one; of the filter: the pixels between its taps
    uint group;
    uint channel;
    uint zero;
};
#endif
