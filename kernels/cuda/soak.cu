// Ink; reference/soak.py is the definition and coats.py names the fields. The work is laid out as in deposit.cu.

#include "tiles.cuh"

constexpr int PATCH_WIDTH = 32, PATCH_HEIGHT = 8, STAGED = 32;
constexpr float CLOCK_TICKS = 8388608.0f;

struct Soak {
    float x, y, dx, dy, length, side, width, rear, nose;
    float blade_along, blade_across, radius, wick, ragged, dye[3], tooth;
    float streak_depth, streak_across, streak_along, streak_phase;
    unsigned streak_seed;
    float tick, ticks, drying;
};

struct Texel {
    float depth, fibre, fibre_cos, fibre_sin;
    float dye[3], wet[3], wet_at;
};

struct Way {
    float along, across;
    __device__ float square() const { return along * along + across * across; }
};

__device__ __forceinline__ Way shorter(Way one, Way other) { return other.square() < one.square() ? other : one; }

__device__ __forceinline__ Way from_edges(const Soak& soak, float along, float across, float side) {
    const Way blade = {soak.blade_along, soak.blade_across};
    const float half = soak.length / 2, beside = along - side * blade.along, beyond = along - side * half;
    const float share = clipped((beyond * blade.along + across * blade.across) / (blade.square() + 1e-6f), -1, 1);
    return shorter({beside - clipped(beside, -half, half), across - side * blade.across},
                   {beyond - share * blade.along, across - share * blade.across});
}

__device__ __forceinline__ Way from_nib(const Soak& soak, float along, float across) {
    along -= soak.length / 2;
    const float skew = fabsf(across * soak.blade_along - along * soak.blade_across);
    if (fabsf(across) < soak.blade_across && skew < soak.length / 2 * soak.blade_across) return {0, 0};
    return shorter(from_edges(soak, along, across, -1), from_edges(soak, along, across, 1));
}

// Returns whether ink reached the texel whose centre is (x, y).
__device__ __forceinline__ bool apply(const Soak& soak, float x, float y, Texel& texel) {
    x -= soak.x;
    y -= soak.y;
    const float along = x * soak.dx + y * soak.dy, across = y * soak.dx - x * soak.dy;
    if (across < soak.side || across > soak.side + soak.width) return false;
    if (along < soak.rear || along > soak.nose + soak.length) return false;

    const Way way = from_nib(soak, along, across);
    x = way.along * soak.dx - way.across * soak.dy;
    y = way.along * soak.dy + way.across * soak.dx;
    const float beyond = sqrtf(way.square()) - soak.radius;
    const float facing = (x * x - y * y) * texel.fibre_cos + 2 * x * y * texel.fibre_sin;
    const float alignment = clipped((1 + facing / (way.square() + 1e-6f)) / 2, 0, 1);
    const float reach = soak.wick * texel.fibre * alignment;
    const float cover = fminf((reach + soak.ragged * texel.depth - beyond + 0.5f) / (reach + 1), 1.0f);
    if (cover <= 0) return false;
    const float flow = 1 - soak.tooth * texel.depth + soak.streak_depth * streaks(soak, along, across);
    const float amount = cover * cover * fmaxf(flow, 0.0f);

    const float gap = fabsf(soak.tick + soak.ticks * clipped((along - soak.nose) / soak.length, 0, 1) - texel.wet_at);
    const float wetness = clipped(2 - 2 * fminf(gap, fabsf(CLOCK_TICKS - gap)) / soak.drying, 0, 1);
    texel.wet_at = soak.tick + soak.ticks * clipped((along - soak.rear) / soak.length, 0, 1);
#pragma unroll
    for (int channel = 0; channel < 3; channel++) {
        const float wet = texel.wet[channel] * wetness, gain = fmaxf(soak.dye[channel] * amount - wet, 0.0f);
        texel.dye[channel] += gain;
        texel.wet[channel] = wet + gain;
    }
    return true;
}

// Grid: (tiles, TILE / PATCH_WIDTH, TILE / PATCH_HEIGHT). `soaks` is an array of Soak.
extern "C" __global__ void __launch_bounds__(PATCH_WIDTH* PATCH_HEIGHT)
    soak(const unsigned long long* addresses, const int* origins, const int* starts, const int* order,
         const unsigned char* soaks) {
    __shared__ Soak staged[STAGED];
    const int tile = blockIdx.x;
    const int column = blockIdx.y * PATCH_WIDTH + threadIdx.x, row = blockIdx.z * PATCH_HEIGHT + threadIdx.y;
    const float x = float(origins[2 * tile] + column) + 0.5f, y = float(origins[2 * tile + 1] + row) + 0.5f;

    float* const planes = reinterpret_cast<float*>(addresses[tile]) + row * TILE + column;
    const unsigned word = reinterpret_cast<const unsigned*>(planes)[FIBRES * PLANE];
    Texel texel = {clipped(-height_of(word), -2, 2),
                   field_of(word, 8, 255, 0, 1.0f / 255),
                   field_of(word, 16, 255, 128, 1.0f / 127),
                   field_of(word, 24, 255, 128, 1.0f / 127),
                   {planes[DYE * PLANE], planes[(DYE + 1) * PLANE], planes[(DYE + 2) * PLANE]},
                   {planes[WET * PLANE], planes[(WET + 1) * PLANE], planes[(WET + 2) * PLANE]},
                   planes[WET_AT * PLANE]};

    bool touched = false;
    const int end = starts[tile + 1];
    for (int first = starts[tile]; first < end; first += STAGED) {
        const int count = min(STAGED, end - first);
        stage(staged, soaks, order + first, count);
        __syncthreads();  // soaks are in
        for (int index = 0; index < count; index++) touched |= apply(staged[index], x, y, texel);
        __syncthreads();  // soaks are done
    }
    if (!touched) return;
#pragma unroll
    for (int channel = 0; channel < 3; channel++) {
        planes[(DYE + channel) * PLANE] = texel.dye[channel];
        planes[(WET + channel) * PLANE] = texel.wet[channel];
    }
    planes[WET_AT * PLANE] = texel.wet_at;
}
