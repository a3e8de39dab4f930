/* Device memory. Each allocation is a mapping of its own with a wide margin on both sides. It is
 * opened a piece at a time, on first use, so a test pays only for the memory that it touches. */
#include <algorithm>
#include <map>

#include <sys/mman.h>

#include "test/harness/machine.hpp"

namespace harness {

constexpr size_t PIECE = 256 << 10, MARGIN = PIECE;

enum Piece : char { UNTOUCHED, CLOSED, OPEN };

struct Allocation {
    size_t bytes;
    std::vector<Piece> pieces;
};

static std::map<uintptr_t, Allocation> allocations;
static std::vector<std::pair<void *, Piece *>> opened;
static size_t bytes_in_use;

void *allocate_device(size_t bytes) {
    if (harness_settings.memory_bytes && bytes_in_use + bytes > harness_settings.memory_bytes)
        return nullptr;
    size_t pieces = (bytes + PIECE - 1) / PIECE;
    void *mapping = mmap(nullptr, pieces * PIECE + 2 * MARGIN, PROT_NONE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapping == MAP_FAILED)
        return nullptr;
    watch_signals();
    bytes_in_use += bytes;
    allocations[(uintptr_t)mapping + MARGIN] = {bytes, std::vector<Piece>(pieces, UNTOUCHED)};
    return (char *)mapping + MARGIN;
}

bool release_device(void *memory) {
    auto found = allocations.find((uintptr_t)memory);
    if (found == allocations.end())
        return false;
    close_device();
    munmap((char *)memory - MARGIN, found->second.pieces.size() * PIECE + 2 * MARGIN);
    bytes_in_use -= found->second.bytes;
    allocations.erase(found);
    return true;
}

/* The allocation whose mapping, margins included, holds this address. */
static auto find_mapping(const void *memory) {
    uintptr_t address = (uintptr_t)memory;
    auto found = allocations.upper_bound(address + MARGIN);
    if (found == allocations.begin())
        return allocations.end();
    --found;
    bool inside = address < found->first + found->second.pieces.size() * PIECE + MARGIN;
    return inside ? found : allocations.end();
}

bool is_device(const void *memory) {
    return find_mapping(memory) != allocations.end();
}

const char *complaint_about(const void *memory, size_t bytes) {
    auto found = find_mapping(memory);
    if (found == allocations.end())
        return "not device memory: a host pointer, or a wild one";
    uintptr_t address = (uintptr_t)memory;
    bool inside = address >= found->first && address + bytes <= found->first + found->second.bytes;
    return inside ? nullptr : "out of bounds";
}

Span open_device(const void *memory, size_t bytes) {
    auto &[base, allocation] = *find_mapping(memory);
    size_t offset = (uintptr_t)memory - base;
    size_t first = offset / PIECE, end = (offset + bytes + PIECE - 1) / PIECE;
    for (size_t index = first; index < end; index++) {
        Piece &piece = allocation.pieces[index];
        if (piece == OPEN)
            continue;
        /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
        uint32_t *words = (uint32_t *)(base + index * PIECE);
        mprotect(words, PIECE, PROT_READ | PROT_WRITE);
        if (piece == UNTOUCHED)
            std::fill_n(words, (std::min(PIECE, allocation.bytes - index * PIECE) + 3) / 4, POISON);
        piece = OPEN;
        opened.push_back({words, &piece});
    }
    return {base + first * PIECE, base + std::min(end * PIECE, allocation.bytes)};
}

void close_device() {
    for (auto [memory, piece] : opened) {
        mprotect(memory, PIECE, PROT_NONE);
        *piece = CLOSED;
    }
    opened.clear();
    forget_open_spans();
}

} // namespace harness

size_t harness_bytes_in_use(void) {
    return harness::bytes_in_use;
}
