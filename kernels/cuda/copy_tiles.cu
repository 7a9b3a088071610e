// Gathers planes of scattered tiles into one array, or scatters them from it, so that they cross the bus together.

#include "tiles.cuh"

constexpr int THREADS = 256;

// Grid: (tiles, planes). Each address is of a tile's first plane to copy.
extern "C" __global__ void __launch_bounds__(THREADS)
    copy_tiles(const unsigned long long* addresses, int scatters, float* together) {
    float* const apart = reinterpret_cast<float*>(addresses[blockIdx.x]) + blockIdx.y * PLANE;
    together += ((long long)blockIdx.x * gridDim.y + blockIdx.y) * PLANE;
    const float* __restrict__ const source = scatters ? together : apart;
    float* __restrict__ const target = scatters ? apart : together;
#pragma unroll
    for (int first = 0; first < PLANE; first += THREADS) target[first + threadIdx.x] = source[first + threadIdx.x];
}
