// Deposition; reference/deposit.py is the definition and interface.py names the fields.
// A block takes a 32 x 8 patch of one tile. Each thread keeps one texel in registers through all of the tile's
// sweeps, so the planes are read and written once, a row of 128 bytes to a warp.

#include "tiles.cuh"

constexpr int KNOTS = 8;
constexpr int PATCH_WIDTH = 32, PATCH_HEIGHT = 8, THREADS = PATCH_WIDTH * PATCH_HEIGHT;
constexpr int STAGED = 32;  // sweeps in shared memory at a time
constexpr float SOFTNESS = 1.0f;
constexpr float WAX_RESIST = 0.93f, DUST_LIFT = 2.6f, WAX_LIFT = 0.55f;

struct Sweep {
    float x, y, dx, dy, length, side, width, rear, nose;
    float rate, tooth, follow, drag, reach, clearance, bridge, dent_gain, dent_yield, dent_rate, graphite;
    float streak_depth, streak_across, streak_along, streak_phase;
    unsigned streak_seed, erases;
    float pigment[PIGMENT_PLANES];
    float back[KNOTS], front[KNOTS], pressure[KNOTS];
};

struct Texel {
    float height, swell, drag_cos, drag_sin, capacity;
    float lead, graphite, dent, pigment[PIGMENT_PLANES];
};

__device__ __forceinline__ float between(const float* table, int knot, float fraction) {
    return table[knot] + (table[knot + 1] - table[knot]) * fraction;
}

// Returns whether the tip passed over the texel whose centre is (x, y).
__device__ __forceinline__ bool apply(const Sweep& sweep, float x, float y, bool has_coat, Texel& texel) {
    x -= sweep.x;
    y -= sweep.y;
    const float along = x * sweep.dx + y * sweep.dy, across = y * sweep.dx - x * sweep.dy;
    const float offset = across - sweep.side, cover = fminf(fminf(offset, sweep.width - offset) + 0.5f, 1.0f);
    if (cover <= 0 || along <= sweep.rear || along >= sweep.nose + sweep.length) return false;

    const float position = fminf(fmaxf(offset * (KNOTS - 1) / sweep.width, 0.0f), KNOTS - 1.00001f);
    const int knot = int(position);
    const float fraction = position - float(knot);
    const float entered = fmaxf(along - between(sweep.front, knot, fraction), 0.0f);
    const float dwell = cover * (fminf(along - between(sweep.back, knot, fraction), sweep.length) - entered);
    if (dwell <= 0) return false;

    const float pressure = between(sweep.pressure, knot, fraction);
    const float groove = fmaxf(sweep.dent_gain * pressure - sweep.dent_yield, 0.0f);
    const float dragged =
        (sweep.dx * sweep.dx - sweep.dy * sweep.dy) * texel.drag_cos + 2 * sweep.dx * sweep.dy * texel.drag_sin;
    const float bite = sweep.tooth * texel.height - sweep.follow * texel.swell + sweep.drag * dragged +
                       sweep.reach * pressure - sweep.clearance + sweep.streak_depth * streaks(sweep, along, across) -
                       sweep.bridge * fmaxf(texel.dent - groove, 0.0f);
    const float contact = (bite + sqrtf(bite * bite + SOFTNESS)) / 2;
    float full = fminf(texel.pigment[WAX] / texel.capacity, 1.0f);
    for (int squaring = 0; squaring < 4; squaring++) full *= full;
    const float exposure = sweep.rate * dwell * pressure * contact * contact;
    const float slowly = expf(-exposure * (sweep.erases ? 1 : 1 - WAX_RESIST * full) / 4);
    const float remaining = (slowly * slowly) * (slowly * slowly);

    if (sweep.erases) {
        texel.lead *= remaining;
        texel.graphite *= remaining;
        const float left = expf(-exposure * by_wax(DUST_LIFT, WAX_LIFT, texel.pigment[WAX], texel.pigment[MASS]));
#pragma unroll
        for (int plane = 0; plane < PIGMENT_PLANES; plane++) texel.pigment[plane] *= left;
        return true;
    }
    texel.dent = fminf(fmaxf(texel.dent, groove), texel.dent + sweep.dent_rate * dwell);
    if (sweep.pigment[MASS] != 0) {
        if (!has_coat) return true;
#pragma unroll
        for (int plane = 0; plane < PIGMENT_PLANES; plane++)
            texel.pigment[plane] += (sweep.pigment[plane] * texel.capacity - texel.pigment[plane]) * (1 - remaining);
        return true;
    }
    texel.pigment[SCATTERING] *= remaining * remaining * remaining;
    const float added = (1 - remaining) * fmaxf(texel.capacity - texel.lead, 0.0f);
    const float enriched = (1 - slowly) * fmaxf(texel.lead * sweep.graphite - texel.graphite, 0.0f);
    texel.lead += added;
    texel.graphite += added * sweep.graphite + enriched;
    return true;
}

// Grid: (tiles, TILE / PATCH_WIDTH, TILE / PATCH_HEIGHT). `sweeps` is an array of Sweep. A coat may be 0.
extern "C" __global__ void __launch_bounds__(THREADS)
    deposit(const unsigned long long* addresses, const unsigned long long* coats, const int* origins,
            const int* starts, const int* order, const unsigned char* sweeps) {
    __shared__ Sweep staged[STAGED];
    const int tile = blockIdx.x;
    const int column = blockIdx.y * PATCH_WIDTH + threadIdx.x, row = blockIdx.z * PATCH_HEIGHT + threadIdx.y;
    const float x = float(origins[2 * tile] + column) + 0.5f, y = float(origins[2 * tile + 1] + row) + 0.5f;

    float* const planes = reinterpret_cast<float*>(addresses[tile]) + row * TILE + column;
    const unsigned paper = reinterpret_cast<const unsigned*>(planes)[PAPER * PLANE];
    Texel texel = {height_of(paper),                        swell_of(paper),
                   field_of(paper, 22, 31, 16, 1.0f / 8),   field_of(paper, 27, 31, 16, 1.0f / 8),
                   field_of(paper, 8, 15, -24, 1.0f / 32),  planes[LEAD * PLANE],
                   planes[GRAPHITE * PLANE],                planes[DENT * PLANE], {}};
    float* const coat = coats[tile] ? reinterpret_cast<float*>(coats[tile]) + row * TILE + column : nullptr;
#pragma unroll
    for (int plane = 0; plane < PIGMENT_PLANES; plane++) texel.pigment[plane] = coat ? coat[plane * PLANE] : 0;

    bool touched = false;
    const int end = starts[tile + 1];
    for (int first = starts[tile]; first < end; first += STAGED) {
        const int count = min(STAGED, end - first);
        stage(staged, sweeps, order + first, count);
        __syncthreads();  // staged
        for (int index = 0; index < count; index++) touched |= apply(staged[index], x, y, coat, texel);
        __syncthreads();  // used
    }
    if (touched) {
        planes[LEAD * PLANE] = texel.lead;
        planes[GRAPHITE * PLANE] = texel.graphite;
        planes[DENT * PLANE] = texel.dent;
#pragma unroll
        for (int plane = 0; plane < PIGMENT_PLANES; plane++)
            if (coat) coat[plane * PLANE] = texel.pigment[plane];
    }
}
