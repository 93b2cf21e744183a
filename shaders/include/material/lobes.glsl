#ifndef LOBES_GLSL
#define LOBES_GLSL
// The one interface through which light meets a material. A lobe NAME is a file in lobe/ with these functions, and a
// line in the table below.
//
//   vec3   NAME_value(Surface s, vec3 l)        pi * BSDF * |N.L|, for light from l that goes to s.to_eye
//   vec3   NAME_sample(Surface s, vec2 random)  a direction l, or zero for none
//   float  NAME_density(Surface s, vec3 l)      of those directions, in a steradian
//   vec3   NAME_albedo(Surface s)               what the eye sees of it under a sky of 1
//   Spread NAME_spread(Surface s)               its rough shape
//   float  NAME_takes(Surface s, vec3 w)        only of a COVER: the share of the light along w that it keeps from those beneath
#include "lobe/*"

// From the top down, each with its number and the condition on which a variant has it. The kind says how the sky is
// gathered: for a BROAD lobe as irradiance, for a GLOSSY one as a reflection, and for a CLEAR one with the scene behind.
// The table is read by giving it a macro for each kind.
#define LOBE_TABLE(BROAD, GLOSSY, CLEAR, COVER) \
    GLOSSY(0u, clearcoat, has_layer(LAYER_CLEARCOAT)) COVER(0u, clearcoat, has_layer(LAYER_CLEARCOAT)) \
    BROAD(1u, sheen, has_layer(LAYER_SHEEN)) COVER(1u, sheen, has_layer(LAYER_SHEEN)) \
    GLOSSY(2u, specular, REFLECTION == REFLECTION_GGX) \
    GLOSSY(3u, highlight, HIGHLIGHT) \
    BROAD(4u, diffuse, true) \
    BROAD(5u, diffuse_transmission, has_layer(LAYER_DIFFUSE_TRANSMISSION)) \
    CLEAR(6u, thin_glass, has_layer(LAYER_THIN_GLASS)) \
    CLEAR(7u, solid_glass, has_layer(LAYER_SOLID_GLASS))

#define NO_ROW(number, name, is_there)
#define EACH_LOBE(ROW) LOBE_TABLE(ROW, ROW, ROW, NO_ROW)
#define EACH_BROAD_LOBE(ROW) LOBE_TABLE(ROW, NO_ROW, NO_ROW, NO_ROW)
#define EACH_GLOSSY_LOBE(ROW) LOBE_TABLE(NO_ROW, ROW, NO_ROW, NO_ROW)
#define EACH_CLEAR_LOBE(ROW) LOBE_TABLE(NO_ROW, NO_ROW, ROW, NO_ROW)
#define EACH_COVER(ROW) LOBE_TABLE(NO_ROW, NO_ROW, NO_ROW, ROW)
#endif
