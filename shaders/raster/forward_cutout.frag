#version 460
// The forward pass, for a cut-out under MSAA. It is apart because a shader that may write the mask loses the early depth test.
#include "view/forward.glsl"

void main() { gl_SampleMask[0] = int(draw_surface()); }
