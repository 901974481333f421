/* An allocator that keeps the memory of freed results for the next call. Fresh pages would take
 * several times as long as the pricing. NumPy frees an array's memory only when nothing can reach
 * it, and holds the GIL then, as it does when it allocates. */
#include "glue.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

enum { MOST_BLOCKS = 64, MOST_BYTES = 160 << 20 };
enum { PAGE = 4096, STAGGER = 320, WORTH_HUGE_PAGES = 4 << 20 };

/* This lies just before a block. */
typedef struct {
    void *start;
    size_t size;
} header;

static void *spare[MOST_BLOCKS]; /* oldest first */
static int spare_count;
static size_t spare_bytes;

static header *header_of(void *block) { return (header *)block - 1; }

static void *take_spare(int k)
{
    void *block = spare[k];
    memmove(spare + k, spare + k + 1, (size_t)(--spare_count - k) * sizeof *spare);
    spare_bytes -= header_of(block)->size;
    return block;
}

static void free_oldest(void) { free(header_of(take_spare(0))->start); }

/* Large blocks would all start at one offset in a page, and so compete for cache lines. */
static void *new_block(size_t size)
{
    static _Atomic uintptr_t made;
    char *start = malloc(size + sizeof(header) + PAGE);
    if (start == NULL)
        return NULL;
    char *block = start + sizeof(header);
    block += (made++ * STAGGER - (uintptr_t)block) % PAGE;
    *header_of(block) = (header){start, size};
#ifdef MADV_HUGEPAGE
    if (size >= WORTH_HUGE_PAGES)
        madvise(block - (uintptr_t)block % PAGE, size, MADV_HUGEPAGE);
#endif
    return block;
}

static void *allocate(void *context, size_t size)
{
    for (int k = spare_count - 1; k >= 0; k--) {
        size_t has = header_of(spare[k])->size;
        if (has >= size && has - size <= size / 8)
            return take_spare(k);
    }
    void *block;
    while ((block = new_block(size)) == NULL && spare_count > 0)
        free_oldest();
    return block;
}

static void release(void *context, void *block, size_t unused)
{
    if (block == NULL)
        return;
    size_t size = header_of(block)->size;
    if (size > MOST_BYTES) {
        free(header_of(block)->start);
        return;
    }
    while (spare_count == MOST_BLOCKS || spare_bytes + size > MOST_BYTES)
        free_oldest();
    spare[spare_count++] = block;
    spare_bytes += size;
}

static void *allocate_zeros(void *context, size_t count, size_t size)
{
    void *block = new_block(count * size);
    return block == NULL ? NULL : memset(block, 0, count * size);
}

static void *reallocate(void *context, void *old, size_t size)
{
    void *block = new_block(size);
    if (block != NULL && old != NULL) {
        memcpy(block, old, size < header_of(old)->size ? size : header_of(old)->size);
        free(header_of(old)->start);
    }
    return block;
}

PyObject *s30_recycler(void)
{
    static PyDataMem_Handler handler = {
        "pynag_s30", 1, {NULL, allocate, allocate_zeros, reallocate, release}};
    static PyObject *capsule;
    if (capsule == NULL)
        capsule = PyCapsule_New(&handler, "mem_handler", NULL);
    return capsule;
}
