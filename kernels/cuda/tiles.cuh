// What the kernels on tiles share; interface.py and coats.py name these. launch.py pastes it into them.

constexpr int TILE = 64, PLANE = TILE * TILE;
enum { PAPER, LEAD, GRAPHITE, DENT };
enum { ABSORPTION, SCATTERING = 3, MASS, WAX, PIGMENT_PLANES };
enum { FIBRES, DYE, WET = 4, WET_AT = 7 };

__device__ __forceinline__ float field_of(unsigned word, int shift, unsigned mask, float zero, float step) {
    return (float((word >> shift) & mask) - zero) * step;
}

__device__ __forceinline__ float height_of(unsigned word) { return field_of(word, 0, 255, 128, 1.0f / 32); }

__device__ __forceinline__ float swell_of(unsigned word) { return field_of(word, 16, 63, 32, 1.0f / 8); }

__device__ __forceinline__ float clipped(float value, float low, float high) { return fminf(fmaxf(value, low), high); }

// From what pigment has without wax to what it has with.
__device__ __forceinline__ float by_wax(float dusty, float waxy, float wax, float mass) {
    return dusty + (waxy - dusty) * wax / (mass + 1e-12f);
}

template <class Sweep>
__device__ __forceinline__ float streaks(const Sweep& sweep, float along, float across) {
    const float position = across * sweep.streak_across, track = floorf(position), inside = position - track;
    unsigned bits = (unsigned(int(track)) + sweep.streak_seed) * 0x9E3779B1u;
    bits = (bits ^ (bits >> 15)) * 0x85EBCA6Bu;
    const float pace = float(bits >> 24) / 256 + 0.08f;
    const float cycles = (along * sweep.streak_along + sweep.streak_phase) * pace + float((bits >> 16) & 255) / 256;
    return (fabsf(4 * (cycles - floorf(cycles)) - 2) - 1) * 4 * inside * (1 - inside);
}

// The whole block copies the records that `order` names into shared memory.
template <class Record>
__device__ __forceinline__ void stage(Record* staged, const unsigned char* records, const int* order, int count) {
    constexpr int WORDS = sizeof(Record) / 4;
    for (int word = threadIdx.y * blockDim.x + threadIdx.x; word < count * WORDS; word += blockDim.x * blockDim.y) {
        const long long source = (long long)order[word / WORDS] * WORDS + word % WORDS;
        reinterpret_cast<unsigned*>(staged)[word] = reinterpret_cast<const unsigned*>(records)[source];
    }
}
