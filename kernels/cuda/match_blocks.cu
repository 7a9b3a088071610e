// Block matching in exact integers; interface.py describes the arguments.
// Each warp scores one candidate, its lanes running along the rows of a strip. The warps of a block all compare
// against the same strip, so it is staged in shared memory together with each texel's offset, which spares them
// the divisions.

constexpr int WARP = 32, WARPS = 8, STAGED = 2048;

// Grid: (blocks, candidates / WARPS rounded up).
extern "C" __global__ void __launch_bounds__(WARP * WARPS)
    match_blocks(const unsigned char* example, int stride, const unsigned char* picture, int picture_stride,
                 const int* strips, int strip_count, const int* candidates, int candidate_count, int power,
                 long long* errors) {
    __shared__ int offsets[STAGED];
    __shared__ unsigned char wanted[STAGED];
    const int lane = threadIdx.x, thread = threadIdx.y * WARP + lane, candidate = blockIdx.y * WARPS + threadIdx.y;
    // Spare warps repeat the last candidate, since they are needed for staging and at the barriers.
    const long long job = (long long)blockIdx.x * candidate_count + min(candidate, candidate_count - 1);
    const int corner_x = candidates[2 * job], corner_y = candidates[2 * job + 1];

    long long error = 0;
    for (int index = 0; index < strip_count; index++) {
        const int* const strip = strips + ((long long)blockIdx.x * strip_count + index) * 6;
        const unsigned char* const source = picture + (long long)strip[1] * picture_stride + strip[0];
        const unsigned char* const offered = example + (long long)(corner_y + strip[3]) * stride + corner_x + strip[2];
        const int width = strip[4], area = width * strip[5];
        for (int first = 0; first < area; first += STAGED) {
            const int count = min(STAGED, area - first);
            for (int texel = thread; texel < count; texel += WARP * WARPS) {
                const int row = (first + texel) / width, column = (first + texel) % width;
                offsets[texel] = row * stride + column;
                wanted[texel] = source[row * picture_stride + column];
            }
            __syncthreads();  // staged
            int partial = 0;
            for (int texel = lane; texel < count; texel += WARP) {
                const int difference = int(offered[offsets[texel]]) - int(wanted[texel]);
                partial += power == 2 ? difference * difference : max(difference, -difference);
            }
            error += partial;
            __syncthreads();  // used
        }
    }
    for (int distance = WARP / 2; distance > 0; distance /= 2) error += __shfl_down_sync(0xffffffffu, error, distance);
    if (lane == 0 && candidate < candidate_count) errors[job] = error;
}
