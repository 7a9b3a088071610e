// Cascade accumulation; multipliers.py describes the arguments.
// A block owns a square of a plot, and its threads generate the multipliers of the cells around it. One that covers
// the square evenly is added once. A small one is drawn by the thread that made it. A large one is listed, and then
// every thread gathers the list into its own pixels. Sums are integers, so no result depends on the order.

constexpr int SIDE = 64, THREADS = 256, LISTED = 384, SMALL_PX = 12;
constexpr int QUANTILES = 4096, TURNS = 1024, KNOTS = 2048, MAX_VERTICES = 512, SLABS = 128, ONE = 65536;
constexpr int ELLIPSE = 0, POLYGON = 1, ANYWHERE = -1;
constexpr double SQUARE_REACH = SIDE * 0.71;
constexpr float DOUBT = 2e-5f;  // within a multiplier's bounds, floats err by under 2e-6

struct Source {
    int shape, vertex_count;
    double reach, aspect, turns[TURNS][2], vertices[MAX_VERTICES + 1][2];
    float profile[KNOTS + 1][2], pieces[7][16];
    long long pieces_fit;
    int weights[QUANTILES], counts[QUANTILES];
};

struct Band {
    unsigned long long key, cell[2];
    long long wrap[2];
    double corner[2], side[2], diameter, low, high;
    int source, zone;
};

struct Plot {
    double origin[2], pixel[2], bias;
    int start[2], end[2], target[2], bands[2];
};

struct Zone {
    double bounds[4];
    int after, slabs[SLABS + 1];
};

struct Multiplier {
    double x, y, cosine, sine;  // over the diameter, so that they also scale
    float u, v, rough_cosine, rough_sine;  // its own coordinates at (left, top), and their steps
    float squash;                          // an ellipse's aspect squared; 0 for any other shape
    int weight, source;
    short left, top, right, bottom;
};

__device__ __forceinline__ unsigned long long mixed(unsigned long long key, unsigned long long counter) {
    unsigned long long state = key + (counter + 1) * 0x9E3779B97F4A7C15ull;
    state = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9ull;
    state = (state ^ (state >> 27)) * 0x94D049BB133111EBull;
    return state ^ (state >> 31);
}

__device__ __forceinline__ double fraction(unsigned long long bits, int shift, int count) {
    return (int((bits >> shift) & (count - 1)) + 0.5) / count;
}

__device__ __forceinline__ int within(double value, int low, int high) { return int(fmin(fmax(value, low + 0.0), high + 0.0)); }

__device__ __forceinline__ unsigned long long cell_number(const Band& band, int axis, int step) {
    const long long number = band.cell[axis] + step, wrap = band.wrap[axis];
    return wrap == 0 || (0 <= number && number < wrap) ? number : (number % wrap + wrap) % wrap;
}

__device__ __forceinline__ bool crosses(const double* one, const double* other, double x, double y) {
    const bool is_left = (x - one[0]) * (other[1] - one[1]) < (y - one[1]) * (other[0] - one[0]);
    return (one[1] <= y) != (other[1] <= y) && is_left == (one[1] < other[1]);
}

__device__ __forceinline__ int owner_at(const Zone* zones, const double* edges, double x, double y) {
    int owner = 0;
    for (int index = 1; index < zones->after;) {
        const Zone& zone = zones[index];
        bool inside = false;
        if (zone.bounds[0] <= x && x <= zone.bounds[2] && zone.bounds[1] <= y && y <= zone.bounds[3]) {
            const int slab = within((y - zone.bounds[1]) / (zone.bounds[3] - zone.bounds[1]) * SLABS, 0, SLABS - 1);
#pragma unroll 1
            for (int edge = zone.slabs[slab]; edge < zone.slabs[slab + 1]; edge++)
                inside ^= crosses(edges + 4 * edge, edges + 4 * edge + 2, x, y);
        }
        if (inside) owner = index;
        index = inside ? index + 1 : zone.after;
    }
    return owner;
}

__device__ __forceinline__ float height_at(const Source& source, double square) {
    const float place = fminf(float(square) * (4 * KNOTS), float(KNOTS));
    return source.profile[int(place)][0] + source.profile[int(place)][1] * (place - int(place));
}

__device__ __forceinline__ int share(const Source& source, const Multiplier& one, int column, int row) {
    const double right = column - one.x, down = row - one.y;
    const double u = right * one.cosine + down * one.sine, v = down * one.cosine - right * one.sine;
    if (source.shape == ELLIPSE) return (u * u - 0.25) * source.aspect * source.aspect + v * v < 0 ? one.weight : 0;
    if (source.shape != POLYGON) return int(rintf(height_at(source, u * u + v * v) * one.weight));
    bool inside = false;
#pragma unroll 1
    for (int edge = 0; edge < source.vertex_count; edge++)
        inside ^= crosses(source.vertices[edge], source.vertices[edge + 1], u, v);
    return inside ? one.weight : 0;
}

__device__ __forceinline__ void roughen(const Source& source, Multiplier& one) {
    const double right = one.left - one.x, down = one.top - one.y;
    one.u = float(right * one.cosine + down * one.sine), one.v = float(down * one.cosine - right * one.sine);
    one.rough_cosine = float(one.cosine), one.rough_sine = float(one.sine);
    one.squash = source.shape == ELLIPSE ? float(source.aspect * source.aspect) : 0;
}

// The same as `share`, within the multiplier's bounds. Most GPUs are many times slower in doubles, so an ellipse takes
// them only for a pixel that floats cannot tell from its edge.
__device__ __forceinline__ int quick_share(const Source* sources, const Multiplier& one, int column, int row) {
    const float right = float(column - one.left), down = float(row - one.top);
    const float u = one.u + right * one.rough_cosine + down * one.rough_sine;
    const float v = one.v + down * one.rough_cosine - right * one.rough_sine;
    const float beyond = (u * u - 0.25f) * one.squash + v * v;
    if (one.squash > 0 && fabsf(beyond) > DOUBT) return beyond < 0 ? one.weight : 0;
    return share(sources[one.source], one, column, row);
}

// Whether the pattern is the same within `margin` diameters of a pixel.
__device__ __forceinline__ bool is_even(const Source& source, const Multiplier& one, int column, int row, double margin) {
    const double right = column - one.x, down = row - one.y;
    const double u = right * one.cosine + down * one.sine, v = down * one.cosine - right * one.sine;
    if (source.shape == POLYGON) {
#pragma unroll 1
        for (int edge = 0; edge < source.vertex_count; edge++) {
            const double* const start = source.vertices[edge];
            const double along_u = source.vertices[edge + 1][0] - start[0], along_v = source.vertices[edge + 1][1] - start[1];
            const double aside = (u - start[0]) * along_v - (v - start[1]) * along_u;
            if (aside * aside <= margin * margin * (along_u * along_u + along_v * along_v)) return false;
        }
        return true;
    }
    const double radius = sqrt(u * u + v * v / (source.aspect * source.aspect));
    if (source.shape == ELLIPSE) return fabs(radius - 0.5) * source.aspect > margin;
    const double inner = radius - margin, outer = radius + margin;
    return margin * KNOTS < 0.125 && fabsf(height_at(source, inner * inner) - height_at(source, outer * outer)) < 3e-5f;
}

// Grid: (plots, PLOT_SIDE / SIDE, PLOT_SIDE / SIDE). Two blocks fit on a multiprocessor within 128 registers, which is
// why the loops over edges are not unrolled.
extern "C" __global__ void __launch_bounds__(THREADS, 2)
    accumulate(const unsigned char* plot_bytes, const unsigned char* band_bytes, const unsigned char* source_bytes,
               const unsigned char* zone_bytes, const double* edges, int stride, float* field) {
    __shared__ int sums[SIDE][SIDE], everywhere, listed;
    __shared__ Multiplier list[LISTED];
    const Plot& plot = reinterpret_cast<const Plot*>(plot_bytes)[blockIdx.x];
    const Source* const sources = reinterpret_cast<const Source*>(source_bytes);
    const int thread = threadIdx.x, corner_x = blockIdx.y * SIDE, corner_y = blockIdx.z * SIDE;
    const int left = max(corner_x, plot.start[0]), right = min(corner_x + SIDE, plot.end[0]);
    const int top = max(corner_y, plot.start[1]), bottom = min(corner_y + SIDE, plot.end[1]);
    if (left >= right || top >= bottom) return;
    for (int row = thread / SIDE; row < SIDE; row += THREADS / SIDE) sums[row][thread % SIDE] = 0;
    if (thread == 0) everywhere = listed = 0;
    __syncthreads();  // cleared

    int cell = thread;  // runs on from band to band, so that bands of few cells fall to different threads
    for (int number = plot.bands[0]; number < plot.bands[1]; number++) {
        const Band& band = reinterpret_cast<const Band*>(band_bytes)[number];
        const Source& source = sources[band.source];
        const double widest = source.reach * band.diameter;
        const int first_column = int(floor((left - widest - band.corner[0]) / band.side[0]));
        const int first_row = int(floor((top - widest - band.corner[1]) / band.side[1]));
        const int columns = int(floor((right + widest - band.corner[0]) / band.side[0])) + 1 - first_column;
        const int cells = columns * (int(floor((bottom + widest - band.corner[1]) / band.side[1])) + 1 - first_row);
        for (; cell < cells; cell += THREADS) {
            const int column = first_column + cell % columns, row = first_row + cell / columns;
            const unsigned long long key = mixed(mixed(band.key, cell_number(band, 1, row)), cell_number(band, 0, column));
            for (int rank = source.counts[key >> 52] - 1; rank >= 0; rank--) {
                const unsigned long long bits = mixed(key, rank);
                const double size = band.low + fraction(bits, 30, 4096), diameter = band.diameter / sqrt(size);
                const double reach = source.reach * diameter;
                Multiplier one;
                one.x = band.corner[0] + (column + fraction(bits, 0, 32768)) * band.side[0];
                one.y = band.corner[1] + (row + fraction(bits, 15, 32768)) * band.side[1];
                one.left = within(ceil(one.x - reach), left, right), one.right = within(ceil(one.x + reach), left, right);
                one.top = within(ceil(one.y - reach), top, bottom), one.bottom = within(ceil(one.y + reach), top, bottom);
                if (size >= band.high || one.left == one.right || one.top == one.bottom) continue;
                if (band.zone != ANYWHERE &&
                    band.zone != owner_at(reinterpret_cast<const Zone*>(zone_bytes), edges,
                                          plot.origin[0] + one.x * plot.pixel[0], plot.origin[1] + one.y * plot.pixel[1]))
                    continue;
                one.cosine = source.turns[bits >> 54][0] / diameter, one.sine = source.turns[bits >> 54][1] / diameter;
                one.weight = source.weights[(bits >> 42) & (QUANTILES - 1)], one.source = band.source;
                const int middle_x = corner_x + SIDE / 2, middle_y = corner_y + SIDE / 2;
                if (reach > SIDE && is_even(source, one, middle_x, middle_y, SQUARE_REACH / diameter)) {
                    atomicAdd(&everywhere, share(source, one, middle_x, middle_y));
                    continue;
                }
                roughen(source, one);
                const unsigned slot = diameter > SMALL_PX ? atomicAdd(&listed, 1) : LISTED;
                if (slot < LISTED) {
                    list[slot] = one;
                    continue;
                }
                for (int y = one.top; y < one.bottom; y++)
                    for (int x = one.left; x < one.right; x++)
                        atomicAdd(&sums[y - corner_y][x - corner_x], quick_share(sources, one, x, y));
            }
        }
        cell -= cells;
    }
    __syncthreads();  // generated

    const int x = corner_x + thread % SIDE;
    for (int y = top + thread / SIDE; y < bottom && left <= x && x < right; y += THREADS / SIDE) {
        int sum = sums[y - corner_y][x - corner_x] + everywhere;
        for (int slot = min(listed, LISTED) - 1; slot >= 0; slot--) {
            const Multiplier& one = list[slot];
            if (one.left <= x && x < one.right && one.top <= y && y < one.bottom) sum += quick_share(sources, one, x, y);
        }
        const float logarithm = float(sum) / ONE + float(plot.bias);
        field[(long long)(plot.target[1] + y) * stride + plot.target[0] + x] = expf(fminf(fmaxf(logarithm, -87.0f), 87.0f));
    }
}
