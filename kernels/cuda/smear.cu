// Blending; reference/smear.py is the definition and coats.py names the fields.
// Each dab needs what the last one left, so one block does them all. PARTS threads gather what a strip picks up, and
// then every thread takes texels of its own to change, so that no two write to one place.

#include "tiles.cuh"

constexpr int STRIPS = 64, PARTS = 8, THREADS = STRIPS * PARTS;
constexpr int MOVED = 2 + PIGMENT_PLANES, RIDGES = MOVED, WEIGHT = MOVED;
constexpr float DUST_SLIP = 1.7f, WAX_SLIP = 0.3f, LEAST_ROOM = 0.05f, TRACE = 1e-12f;

struct Dab {
    float x, y, dx, dy, length, side, width, rear, nose;
    float rate, tooth, hold, release, blur, backing;
    int strips, load;
};

struct Chart {
    const unsigned long long* addresses;
    int left, top, right, bottom;
};

struct Touch {
    float *tile, *pigment;
    float lead_share, pigment_share, weight, strip;
    __device__ float& value(int row) const { return row < 2 ? tile[(LEAD + row) * PLANE] : pigment[(row - 2) * PLANE]; }
    __device__ float share(int row) const { return row < 2 ? lead_share : pigment_share; }
    __device__ bool has(int row) const { return row < 2 || pigment; }
};

// Returns whether the dab presses on the texel.
__device__ __forceinline__ bool touches(const Dab& dab, const Chart& chart, int column, int row, Touch& touch) {
    const float x = (float(column) + 0.5f - dab.x) / dab.nose, y = (float(row) + 0.5f - dab.y) / dab.nose;
    const float inside = 1 - x * x - y * y, pressed = inside * inside;
    if (inside <= 0) return false;
    if (column < chart.left || column >= chart.right || row < chart.top || row >= chart.bottom) return false;
    const int columns = (chart.right - chart.left + TILE - 1) / TILE, texel = row % TILE * TILE + column % TILE;
    const unsigned long long* const pair =
        chart.addresses + 2 * ((row - chart.top) / TILE * columns + (column - chart.left) / TILE);
    if (!pair[0]) return false;
    touch.tile = reinterpret_cast<float*>(pair[0]) + texel;
    touch.pigment = pair[1] ? reinterpret_cast<float*>(pair[1]) + texel : nullptr;

    const unsigned paper = reinterpret_cast<const unsigned*>(touch.tile)[PAPER * PLANE];
    const float mass = pair[1] ? touch.pigment[MASS * PLANE] : 0, wax = pair[1] ? touch.pigment[WAX * PLANE] : 0;
    const float peak = clipped(dab.tooth * (height_of(paper) - swell_of(paper) / 2), -0.8f, 0.8f);
    const float rubbed = dab.rate * pressed * (1 + peak), slipped = rubbed * by_wax(DUST_SLIP, WAX_SLIP, wax, mass);
    const float full = fmaxf(touch.tile[LEAD * PLANE], mass);
    touch.lead_share = rubbed / (1 + rubbed);
    touch.pigment_share = slipped / (1 + slipped);
    touch.weight = pressed * (1 - peak / 2) * fmaxf(1 - (full * full) * (full * full), LEAST_ROOM);
    touch.strip = clipped((y * dab.dx - x * dab.dy + 1) / 2, 0, 1) * float(dab.strips - 1);
    return true;
}

// Walks along the axis that is nearer to the motion, and at each texel of that, across the strip.
__device__ __forceinline__ void pick_up(const Dab& dab, const Chart& chart, int strip, int part, float* sums) {
    const bool level = fabsf(dab.dx) >= fabsf(dab.dy);
    const float major = level ? dab.x : dab.y, minor = level ? dab.y : dab.x;
    const float run = level ? dab.dx : -dab.dy, slope = level ? dab.dy / dab.dx : dab.dx / dab.dy;
    const float pitch = 2 * dab.nose / float(dab.strips - 1), half = pitch / fabsf(run) + 0.01f;
    const float centre = minor - 0.5f + (float(strip) * pitch - dab.nose) / run;
    for (int step = int(floorf(major - dab.nose)) + part; step < major + dab.nose; step += PARTS) {
        const float middle = centre + slope * (float(step) + 0.5f - major);
        for (int aside = int(ceilf(middle - half)); aside <= middle + half; aside++) {
            Touch touch;
            if (!touches(dab, chart, level ? step : aside, level ? aside : step, touch)) continue;
            const float share = fmaxf(1 - fabsf(touch.strip - float(strip)), 0.0f);
            sums[WEIGHT] += share * touch.weight;
#pragma unroll
            for (int row = 0; row < MOVED; row++)
                if (touch.has(row)) sums[row] += share * touch.share(row) * touch.value(row);
        }
    }
}

__device__ __forceinline__ float around(const Dab& dab, const float* values, int strip) {
    const int reach = int(fminf(dab.blur, STRIPS));
    float sum = 0;
    for (int other = max(strip - reach, 0); other <= min(strip + reach, dab.strips - 1); other++)
        sum += values[other] * (1 - fabsf(float(other - strip)) / dab.blur);
    return sum;
}

// Grid: one block of (STRIPS, PARTS). `dabs` is an array of Dab; `bounds` are the chart's left, top, right and bottom.
extern "C" __global__ void __launch_bounds__(THREADS)
    smear(const unsigned char* dabs, int count, const unsigned long long* addresses, const int* bounds, float* loads) {
    static_assert(PARTS == MOVED, "a thread of each strip minds one row of the load");
    __shared__ float parts[PARTS][MOVED + 1][STRIPS], weights[STRIPS], offered[MOVED][STRIPS], laid[MOVED][STRIPS + 1];
    const int strip = threadIdx.x, part = threadIdx.y;
    const Chart chart = {addresses, bounds[0], bounds[1], bounds[2], bounds[3]};
    if (strip == 0) laid[part][STRIPS] = 0;
    for (int index = 0; index < count; index++) {
        const Dab dab = reinterpret_cast<const Dab*>(dabs)[index];
        float sums[MOVED + 1] = {};
        if (strip < dab.strips) pick_up(dab, chart, strip, part, sums);
#pragma unroll
        for (int row = 0; row <= MOVED; row++) parts[part][row][strip] = sums[row];
        __syncthreads();  // picked up

        float picked = 0, weight = 0;
        for (int other = 0; other < PARTS; other++) {
            picked += parts[other][part][strip];
            weight += parts[other][WEIGHT][strip];
        }
        float* const load = loads + (long long)dab.load * (MOVED + 1) * STRIPS + strip;
        const float ridge = load[RIDGES * STRIPS];
        if (part == 0) weights[strip] = weight * ridge;
        __syncthreads();  // weighed

        if (strip < dab.strips) {
            const float nearby = around(dab, weights, strip), held = load[part * STRIPS];
            offered[part][strip] = (picked * (1 - dab.hold) + held * dab.release) / (nearby + dab.backing);
            const float kept = held + picked - offered[part][strip] * nearby;
            load[part * STRIPS] = kept > TRACE ? kept : 0;
        }
        __syncthreads();  // offered
        laid[part][strip] = strip < dab.strips ? around(dab, offered[part], strip) * ridge : 0;
        __syncthreads();  // shared out

        for (int y = int(floorf(dab.y - dab.nose)) + part; y < dab.y + dab.nose; y += PARTS) {
            for (int x = int(floorf(dab.x - dab.nose)) + strip; x < dab.x + dab.nose; x += STRIPS) {
                Touch touch;
                if (!touches(dab, chart, x, y, touch)) continue;
                const int low = int(touch.strip);
                const float fraction = touch.strip - float(low);
#pragma unroll
                for (int row = 0; row < MOVED; row++) {
                    if (!touch.has(row)) continue;
                    const float gained = laid[row][low] + (laid[row][low + 1] - laid[row][low]) * fraction;
                    touch.value(row) = touch.value(row) * (1 - touch.share(row)) + gained * touch.weight;
                }
            }
        }
        __syncthreads();  // laid down
    }
}
