// Tiles as display bytes, averaged down 2^level times, so that only those bytes leave the device.
// A thread sums one column of a band of rows, which keeps reads coalesced; the columns meet in shared memory.

#include "tiles.cuh"

constexpr float MAX_DENT = 4.0f;

// Grid: (tiles, TILE >> level).
extern "C" __global__ void __launch_bounds__(TILE)
    read_marks(const unsigned long long* addresses, int level, unsigned* marks) {
    __shared__ float sums[3][TILE];
    const int span = 1 << level, side = TILE >> level, column = threadIdx.x;
    const float* const band = reinterpret_cast<const float*>(addresses[blockIdx.x]) + blockIdx.y * span * TILE + column;
    float graphite = 0, lead = 0, dent = 0;
    for (int row = 0; row < span; row++) {
        graphite += band[GRAPHITE * PLANE + row * TILE];
        lead += band[LEAD * PLANE + row * TILE];
        dent += band[DENT * PLANE + row * TILE];
    }
    sums[0][column] = graphite;
    sums[1][column] = lead;
    sums[2][column] = dent / MAX_DENT;
    __syncthreads();  // summed

    if (column >= side) return;
    unsigned word = 0;
    for (int channel = 0; channel < 3; channel++) {
        float sum = 0;
        for (int beside = 0; beside < span; beside++) sum += sums[channel][column * span + beside];
        word |= unsigned(fminf(sum / float(span * span), 1.0f) * 255 + 0.5f) << (8 * channel);
    }
    marks[((long long)blockIdx.x * side + blockIdx.y) * side + column] = word;
}
