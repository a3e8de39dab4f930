/* Checks every load and store of a kernel. The .cu files are compiled with -fsanitize=thread only
 * for the call that it puts before each access; those calls come here, not to ThreadSanitizer. */
#include <algorithm>

#include <dlfcn.h>
#include <signal.h>
#include <string.h>

#include "test/harness/machine.hpp"
#include "test/harness/threads.hpp"

/* NOLINTNEXTLINE(bugprone-reserved-identifier) */
extern "C" char __start_harness_shared[], __stop_harness_shared[]; /* from the linker */

namespace harness {

enum Use { READ, WRITE, ATOMIC };

/* Says where in the program, in a form that `addr2line -ife PROGRAM` takes. */
static void bad_access(Use use, size_t bytes, const char *complaint, void *code) {
    Dl_info program = {};
    dladdr(code, &program);
    fault("thread %d %s %zu bytes: %s (code at %#tx)", now.thread, use == READ ? "reads" : "writes",
          bytes, complaint, (char *)code - 1 - (char *)program.dli_fbase);
}

/* The recent history of a word, or of a lone byte, of shared memory. */
struct History {
    uint64_t block;
    Moment written, first_read, last_read;
    bool written_atomically;
};

static std::vector<History> histories(__stop_harness_shared - __start_harness_shared);

/* Did another thread do this, with no barrier since that the two of them share? */
static bool races_with(const Moment &then) {
    return then.barriers == now.barriers && then.thread != now.thread &&
           (then.thread / WARP != now.thread / WARP || then.warp_barriers == now.warp_barriers);
}

static void check_shared(char *memory, size_t bytes, Use use, void *code) {
    for (char *word = memory; word < memory + bytes; word += 4) {
        History &history = histories[word - __start_harness_shared];
        if (history.block != block_began) {
            history.block = block_began;
            memcpy(word, &POISON, std::min(bytes, sizeof POISON));
        }
        bool race = races_with(history.written) && !(use == ATOMIC && history.written_atomically);
        if (use == READ) {
            if (history.first_read.barriers != now.barriers)
                history.first_read = now;
            history.last_read = now;
        } else {
            race = race || races_with(history.first_read) || races_with(history.last_read);
            history.written = now, history.written_atomically = use == ATOMIC;
        }
        if (race)
            bad_access(use, bytes, "a race in shared memory: a barrier is missing", code);
    }
}

/* Spans known to be sound and open, by page. */
constexpr size_t REMEMBERED = 512;
static Span open_spans[REMEMBERED];

void forget_open_spans() {
    std::fill_n(open_spans, REMEMBERED, Span{});
}

static void check_global(void *memory, size_t bytes, Use use, void *code, Span *remembered) {
    if (const char *complaint = complaint_about(memory, bytes))
        bad_access(use, bytes, complaint, code);
    *remembered = open_device(memory, bytes);
}

static inline void check(void *memory, size_t bytes, Use use, void *code) {
    uintptr_t address = (uintptr_t)memory;
    if (address - (uintptr_t)&local_memory < sizeof local_memory || now.thread < 0)
        return;
    Span *span = &open_spans[address / 4096 % REMEMBERED];
    if (address >= span->begin && address + bytes <= span->end)
        return;
    if (memory >= __start_harness_shared && (char *)memory + bytes <= __stop_harness_shared)
        check_shared((char *)memory, bytes, use, code);
    else
        check_global(memory, bytes, use, code, span);
}

void check_atomic(const void *address, size_t bytes) {
    check((void *)address, bytes, ATOMIC, __builtin_return_address(0));
}

/* The host's touching device memory raises a signal, and so do the compiler's checks of array
 * indices and alignment. Any other signal goes to whoever had it before. */
static struct sigaction earlier_actions[NSIG];

static void on_signal(int signal, siginfo_t *info, void *) {
    if (now.thread >= 0)
        fault("thread %d indexes an array out of bounds, or makes a misaligned access", now.thread);
    if (signal == SIGSEGV && !complaint_about(info->si_addr, 1)) {
        fault("host code touches device memory");
        open_device(info->si_addr, 1);
        return;
    }
    sigaction(signal, &earlier_actions[signal], nullptr);
}

/* Called often, because cmocka puts its own handlers back for each test. */
void watch_signals() {
    struct sigaction action = {}, earlier;
    action.sa_sigaction = on_signal;
    action.sa_flags = SA_SIGINFO | SA_NODEFER; /* the handler may never return */
    for (int signal : {SIGSEGV, SIGILL, SIGTRAP}) {
        sigaction(signal, &action, &earlier);
        if (earlier.sa_sigaction != on_signal)
            earlier_actions[signal] = earlier;
    }
}

} // namespace harness

#define HOOK(name, bytes, use, ...)                                                                \
    extern "C" void __tsan_##name(void *memory, ##__VA_ARGS__) {                                   \
        harness::check(memory, bytes, harness::use, __builtin_return_address(0));                  \
    }
#define HOOKS(bytes) HOOK(read##bytes, bytes, READ) HOOK(write##bytes, bytes, WRITE)

// clang-format off
HOOKS(1) HOOKS(2) HOOKS(4) HOOKS(8) HOOKS(16)
HOOK(read_range, bytes, READ, size_t bytes)
HOOK(write_range, bytes, WRITE, size_t bytes)
extern "C" void __tsan_init() {} /* NOLINT(bugprone-reserved-identifier) */
// clang-format on
