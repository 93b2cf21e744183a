#version 460
// Gives each group of hits its place in the sorted list, and sizes its dispatch.
#include "trace/queues.glsl"

void main() {
    uint start = 0u;
    for (uint group = 0u; group < trace.group_count; group++) {
        uint count = groups[group].arrivals;
        groups[group] = closed(count, start);
        start += count;
    }
}
