// Deposition; reference/deposit.py is the definition and interface.py names the fields.
// A block takes a 32 x 8 patch of one tile. Each thread keeps one texel in registers through all of the tile's
// sweeps, so the planes are read and written once, a row of 128 bytes to a warp.

constexpr int TILE = 64, PLANE = TILE * TILE, KNOTS = 8;
constexpr int PAPER = 0, LEAD = 1, GRAPHITE = 2, DENT = 3;
constexpr int PATCH_WIDTH = 32, PATCH_HEIGHT = 8, THREADS = PATCH_WIDTH * PATCH_HEIGHT;
constexpr int STAGED = 32;  // sweeps in shared memory at a time
constexpr float SOFTNESS = 1.0f;

struct Sweep {
    float x, y, dx, dy, length, side, width, rear, nose;
    float rate, tooth, follow, drag, reach, clearance, bridge, dent_gain, dent_yield, dent_rate, graphite;
    float streak_depth, streak_across, streak_along, streak_phase;
    unsigned streak_seed, erases;
    float back[KNOTS], front[KNOTS], pressure[KNOTS];
};
constexpr int SWEEP_WORDS = sizeof(Sweep) / 4;

struct Texel {
    float height, swell, drag_cos, drag_sin, capacity;
    float lead, graphite, dent;
};

__device__ __forceinline__ float field_of(unsigned word, int shift, unsigned mask, float zero, float step) {
    return (float((word >> shift) & mask) - zero) * step;
}

__device__ __forceinline__ float between(const float* table, int knot, float fraction) {
    return table[knot] + (table[knot + 1] - table[knot]) * fraction;
}

__device__ __forceinline__ float streaks(const Sweep& sweep, float along, float across) {
    const float position = across * sweep.streak_across, track = floorf(position), inside = position - track;
    unsigned bits = (unsigned(int(track)) + sweep.streak_seed) * 0x9E3779B1u;
    bits = (bits ^ (bits >> 15)) * 0x85EBCA6Bu;
    const float pace = float(bits >> 24) / 256 + 0.08f;
    const float cycles = (along * sweep.streak_along + sweep.streak_phase) * pace + float((bits >> 16) & 255) / 256;
    return (fabsf(4 * (cycles - floorf(cycles)) - 2) - 1) * 4 * inside * (1 - inside);
}

// Returns whether the tip passed over the texel whose centre is (x, y).
__device__ __forceinline__ bool apply(const Sweep& sweep, float x, float y, Texel& texel) {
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
    const float slowly = expf(-sweep.rate * dwell * pressure * contact * contact / 4);
    const float remaining = (slowly * slowly) * (slowly * slowly);

    if (sweep.erases) {
        texel.lead *= remaining;
        texel.graphite *= remaining;
        return true;
    }
    const float added = (1 - remaining) * fmaxf(texel.capacity - texel.lead, 0.0f);
    const float enriched = (1 - slowly) * fmaxf(texel.lead * sweep.graphite - texel.graphite, 0.0f);
    texel.lead += added;
    texel.graphite += added * sweep.graphite + enriched;
    texel.dent = fminf(fmaxf(texel.dent, groove), texel.dent + sweep.dent_rate * dwell);
    return true;
}

// Grid: (tiles, TILE / PATCH_WIDTH, TILE / PATCH_HEIGHT). `sweeps` is an array of Sweep.
extern "C" __global__ void __launch_bounds__(THREADS)
    deposit(const unsigned long long* addresses, const int* origins, const int* starts, const int* order,
            const unsigned char* sweeps) {
    __shared__ Sweep staged[STAGED];
    const int tile = blockIdx.x, thread = threadIdx.y * PATCH_WIDTH + threadIdx.x;
    const int column = blockIdx.y * PATCH_WIDTH + threadIdx.x, row = blockIdx.z * PATCH_HEIGHT + threadIdx.y;
    const float x = float(origins[2 * tile] + column) + 0.5f, y = float(origins[2 * tile + 1] + row) + 0.5f;

    float* const planes = reinterpret_cast<float*>(addresses[tile]) + row * TILE + column;
    const unsigned paper = reinterpret_cast<const unsigned*>(planes)[PAPER * PLANE];
    Texel texel = {field_of(paper, 0, 255, 128, 1.0f / 32), field_of(paper, 16, 63, 32, 1.0f / 8),
                   field_of(paper, 22, 31, 16, 1.0f / 8),   field_of(paper, 27, 31, 16, 1.0f / 8),
                   field_of(paper, 8, 15, -24, 1.0f / 32),  planes[LEAD * PLANE],
                   planes[GRAPHITE * PLANE],                planes[DENT * PLANE]};

    bool touched = false;
    const int end = starts[tile + 1];
    for (int first = starts[tile]; first < end; first += STAGED) {
        const int count = min(STAGED, end - first);
        for (int word = thread; word < count * SWEEP_WORDS; word += THREADS) {
            const long long source = (long long)order[first + word / SWEEP_WORDS] * SWEEP_WORDS + word % SWEEP_WORDS;
            reinterpret_cast<unsigned*>(staged)[word] = reinterpret_cast<const unsigned*>(sweeps)[source];
        }
        __syncthreads();  // staged
        for (int index = 0; index < count; index++) touched |= apply(staged[index], x, y, texel);
        __syncthreads();  // used
    }
    if (touched) {
        planes[LEAD * PLANE] = texel.lead;
        planes[GRAPHITE * PLANE] = texel.graphite;
        planes[DENT * PLANE] = texel.dent;
    }
}
