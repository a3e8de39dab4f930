/* A warp shuffle switches 64 times, so on x86-64 a switch is just the callee-saved registers.
 * Elsewhere, or with -DPORTABLE_FIBRES, it is swapcontext, which makes a system call each time. */
#include "test/harness/machine.hpp"

harness::LocalMemory harness::local_memory;

#if defined(__x86_64__) && !defined(PORTABLE_FIBRES)

extern "C" void harness_switch(void **save, void *resume);

asm(R"(
    .pushsection .text
    .type harness_switch, @function
harness_switch:
    push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15
    mov %rsp, (%rdi)
    mov %rsi, %rsp
    pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp
    pop %rax
    jmp *%rax
    .popsection
)");

static void *scheduler, *fibres[harness::MOST_THREADS];

void harness::start_fibre(int fibre, void (*entry)()) {
    void **top = (void **)(local_memory.stacks[fibre] + STACK_BYTES);
    top[-1] = nullptr; /* the return address that `entry` expects above it */
    top[-2] = (void *)entry;
    fibres[fibre] = top - 8;
}

void harness::resume_fibre(int fibre) {
    harness_switch(&scheduler, fibres[fibre]);
}

void harness::suspend_fibre(int fibre) {
    harness_switch(&fibres[fibre], scheduler);
}

#else

#include <ucontext.h>

static ucontext_t scheduler, fibres[harness::MOST_THREADS];

void harness::start_fibre(int fibre, void (*entry)()) {
    getcontext(&fibres[fibre]);
    fibres[fibre].uc_stack.ss_sp = local_memory.stacks[fibre];
    fibres[fibre].uc_stack.ss_size = STACK_BYTES;
    makecontext(&fibres[fibre], entry, 0);
}

void harness::resume_fibre(int fibre) {
    swapcontext(&scheduler, &fibres[fibre]);
}

void harness::suspend_fibre(int fibre) {
    swapcontext(&fibres[fibre], &scheduler);
}

#endif
