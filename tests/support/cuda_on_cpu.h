// Enough of CUDA to run a kernel on the CPU. Each CUDA thread is a fibre that runs until it has to wait, so
// barriers, shared memory and shuffles behave as they do on a GPU, under a thread order that the test chooses.
#include <math.h>
#include <ucontext.h>

#include <algorithm>
#include <cstring>
#include <numeric>
#include <random>
#include <utility>
#include <vector>

#define __global__
#define __device__
#define __forceinline__ inline
#define __launch_bounds__(...)
#define __syncthreads() emulator::pause(emulator::AT_BARRIER, __LINE__)

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/common_interface_defs.h>
#define __shared__ static  // the sanitiser guards only ordinary sections
#else
#define __shared__ static __attribute__((section("block_memory")))
#endif
extern char __start_block_memory[] __attribute__((weak, visibility("hidden")));
extern char __stop_block_memory[] __attribute__((weak, visibility("hidden")));

struct Triple {
    unsigned x, y, z;
    unsigned count() const { return x * y * z; }
    Triple place(unsigned index) const { return {index % x, index / x % y, index / x / y}; }
};
static Triple threadIdx, blockIdx, blockDim, gridDim;
using std::max;
using std::min;

namespace emulator {

enum State { RUNNABLE, AT_BARRIER, AT_SHUFFLE, FINISHED };
enum Outcome { SUCCESS, DIVERGENT_BARRIER, INCOMPLETE_SHUFFLE };
constexpr unsigned WARP = 32, STACK_BYTES = 1 << 16;

struct Fibre {
    ucontext_t context;
    const void* stack;
    size_t stack_bytes;
    State state;
    int detail;  // a barrier's line, or a shuffle's distance
    unsigned long long offered, received;
};
static Fibre scheduler, fibres[1024], *running;
static void (*kernel_call)();

static void arrive([[maybe_unused]] void* saved, [[maybe_unused]] bool in_fibre) {
#ifdef __SANITIZE_ADDRESS__
    __sanitizer_finish_switch_fiber(saved, in_fibre ? &scheduler.stack : nullptr,
                                    in_fibre ? &scheduler.stack_bytes : nullptr);
#endif
}

static void hand_over(Fibre& from, Fibre& to) {
    void* saved = nullptr;
#ifdef __SANITIZE_ADDRESS__
    __sanitizer_start_switch_fiber(&saved, to.stack, to.stack_bytes);
#endif
    swapcontext(&from.context, &to.context);
    arrive(saved, &from != &scheduler);
}

static void pause(State state, int detail) {
    running->state = state;
    running->detail = detail;
    hand_over(*running, scheduler);
}

static void fibre_main() {
    arrive(nullptr, true);
    while (true) {  // reused for block after block
        kernel_call();
        pause(FINISHED, 0);
    }
}

// Order 0 is forward, 1 is reversed, and any other seeds a shuffle.
static std::vector<unsigned> ordered(unsigned count, int order) {
    std::vector<unsigned> indices(count);
    std::iota(indices.begin(), indices.end(), 0);
    if (order == 1) std::reverse(indices.begin(), indices.end());
    if (order > 1) std::shuffle(indices.begin(), indices.end(), std::mt19937(order));
    return indices;
}

// Runs one warp up to its next barrier, without regard for the others, as hardware may.
static Outcome run_warp(unsigned first, const std::vector<unsigned>& lanes) {
    Fibre* const warp = fibres + first;
    while (true) {
        for (unsigned lane : lanes) {
            if (warp[lane].state != RUNNABLE) continue;
            running = warp + lane;
            threadIdx = blockDim.place(first + lane);
            hand_over(scheduler, *running);
        }
        const auto waiting = std::count_if(warp, warp + WARP, [](Fibre& one) { return one.state == AT_SHUFFLE; });
        if (waiting == 0) return SUCCESS;
        if (waiting != WARP) return INCOMPLETE_SHUFFLE;
        for (unsigned lane = 0; lane < WARP; lane++) {
            const unsigned source = lane + warp[lane].detail;
            warp[lane].received = warp[source < WARP ? source : lane].offered;
            warp[lane].state = RUNNABLE;
        }
    }
}

static Outcome run_block(const std::vector<unsigned>& warps, const std::vector<unsigned>& lanes) {
    Fibre* const end = fibres + blockDim.count();
    if (__start_block_memory) memset(__start_block_memory, 0xff, __stop_block_memory - __start_block_memory);
    do {
        for (Fibre* fibre = fibres; fibre < end; fibre++) fibre->state = RUNNABLE;
        for (unsigned warp : warps)
            if (Outcome outcome = run_warp(warp * WARP, lanes)) return outcome;
        const auto apart = [](Fibre& one) { return one.state != fibres->state || one.detail != fibres->detail; };
        if (std::any_of(fibres, end, apart)) return DIVERGENT_BARRIER;
    } while (fibres->state != FINISHED);
    return SUCCESS;
}

static Outcome run_grid(int order) {
    for (Fibre* fibre = fibres; fibre < fibres + blockDim.count(); fibre++) {
        if (fibre->stack && fibre->state == FINISHED) continue;
        if (!fibre->stack) fibre->stack = new char[fibre->stack_bytes = STACK_BYTES];
        getcontext(&fibre->context);
        fibre->context.uc_stack = {const_cast<void*>(fibre->stack), 0, STACK_BYTES};
        makecontext(&fibre->context, fibre_main, 0);
    }
    const auto warps = ordered(blockDim.count() / WARP, order), lanes = ordered(WARP, order);
    for (unsigned block : ordered(gridDim.count(), order)) {
        blockIdx = gridDim.place(block);
        if (Outcome outcome = run_block(warps, lanes)) return outcome;
    }
    return SUCCESS;
}

// Three characters for a parameter: its numpy kind, its size, and '*' or ' '.
template <class Parameter>
char* describe(char* text) {
    using Value = std::remove_pointer_t<Parameter>;
    *text++ = std::is_floating_point_v<Value> ? 'f' : std::is_signed_v<Value> ? 'i' : 'u';
    *text++ = '0' + sizeof(Value);
    *text++ = std::is_pointer_v<Parameter> ? '*' : ' ';
    return text;
}

template <class... Parameters>
void describe_all(void (*)(Parameters...), char* text) {
    ((text = describe<Parameters>(text)), ...);
}

template <class... Parameters, size_t... Positions>
void call(void (*kernel)(Parameters...), void** arguments, std::index_sequence<Positions...>) {
    kernel(*static_cast<Parameters*>(arguments[Positions])...);
}

template <class... Parameters>
void call(void (*kernel)(Parameters...), void** arguments) {
    call(kernel, arguments, std::index_sequence_for<Parameters...>());
}

}  // namespace emulator

template <class Value>
Value __shfl_down_sync(unsigned mask, Value value, int distance) {
    if (mask != 0xffffffffu) abort();  // only whole warps are emulated
    memcpy(&emulator::running->offered, &value, sizeof value);
    emulator::pause(emulator::AT_SHUFFLE, distance);
    memcpy(&value, &emulator::running->received, sizeof value);
    return value;
}

// A fibre is never interrupted.
static inline int atomicAdd(int* target, int value) { return std::exchange(*target, *target + value); }

#define EXPORT_KERNEL(kernel)                                                                \
    extern "C" void describe_kernel(char* text) { emulator::describe_all(kernel, text); }    \
    extern "C" int launch_kernel(const Triple* shape, void** given, int order) {             \
        static void** arguments;                                                             \
        arguments = given;                                                                   \
        gridDim = shape[0];                                                                  \
        blockDim = shape[1];                                                                 \
        emulator::kernel_call = [] { emulator::call(kernel, arguments); };                   \
        return emulator::run_grid(order);                                                    \
    }
