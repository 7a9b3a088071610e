// Pigment and ink as display bytes; reference/colours.py is the definition. The work is laid out as in read_marks.cu.

#include "tiles.cuh"

constexpr int CHANNELS = 7, WAX_CHANNEL = 3, ADDED_CHANNEL = 4;
constexpr float PAPER_REFLECTANCE = 0.97f, SURFACE_REFLECTANCE = 0.04f, ADDED_THROUGH_INK = 0.3f;

// Grid: (tiles, TILE >> level). An address of 0 is a coat that is not there.
extern "C" __global__ void __launch_bounds__(TILE)
    read_colours(const unsigned long long* pigments, const unsigned long long* inks, int level,
                 unsigned long long* colours) {
    __shared__ float sums[CHANNELS][TILE];
    const int span = 1 << level, side = TILE >> level, column = threadIdx.x;
    const float* const pigment = reinterpret_cast<const float*>(pigments[blockIdx.x]);
    const float* const ink = reinterpret_cast<const float*>(inks[blockIdx.x]);
    for (int channel = 0; channel < CHANNELS; channel++) sums[channel][column] = 0;
    for (int row = 0; row < span; row++) {
        const int texel = (blockIdx.y * span + row) * TILE + column;
        const float scattering = pigment ? pigment[SCATTERING * PLANE + texel] : 0;
        sums[WAX_CHANNEL][column] += pigment ? clipped(pigment[WAX * PLANE + texel], 0, 1) : 0;
        for (int channel = 0; channel < 3; channel++) {
            const float absorption = pigment ? pigment[(ABSORPTION + channel) * PLANE + texel] : 0;
            const float depth = sqrtf(absorption * (absorption + 2 * scattering) + 1e-4f), decay = expf(-depth);
            const float sine = (1 - decay * decay) / (2 * depth);
            const float divisor = (absorption + scattering) * sine + (1 + decay * decay) / 2;
            const float reflected = scattering * sine / divisor, passed = decay / divisor;
            const float clear = ink ? expf(-ink[(DYE + channel) * PLANE + texel]) : 1;
            const float absorbed = 1 - passed * passed / (1 - PAPER_REFLECTANCE * reflected) * clear;
            const float added = reflected * (ADDED_THROUGH_INK + (1 - ADDED_THROUGH_INK) * clear);
            sums[channel][column] += clipped(absorbed, 0, 1);
            sums[ADDED_CHANNEL + channel][column] += clipped(added + SURFACE_REFLECTANCE * absorbed, 0, 1);
        }
    }
    __syncthreads();  // columns are coloured

    if (column >= side) return;
    unsigned long long word = 0;
    for (int channel = 0; channel < CHANNELS; channel++) {
        float sum = 0;
        for (int beside = 0; beside < span; beside++) sum += sums[channel][column * span + beside];
        word |= (unsigned long long)(clipped(sum / float(span * span), 0, 1) * 255 + 0.5f) << (8 * channel);
    }
    colours[((long long)blockIdx.x * side + blockIdx.y) * side + column] = word;
}
