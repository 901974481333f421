/* What every step of a call needs: its message and its memory. */
#include "call.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

struct s30_block {
    struct s30_block *next;
    double contents[];
};

int s30_refuse(s30_call *call, int code, const char *format, ...)
{
    va_list details;
    va_start(details, format);
    vsnprintf(call->message, sizeof call->message, format, details);
    va_end(details);
    call->code = code;
    return 0;
}

int s30_refuse_element(s30_call *call, const s30_array_view *given, int64_t i, const char *need)
{
    char value[64];
    if (given->form == WORDS) {
        const char *word = (const char *)given->address + i * given->stride;
        int length = given->size < 40 ? (int)given->size : 40;
        while (length > 0 && word[length - 1] == ' ')
            length--;
        snprintf(value, sizeof value, "'%.*s'", length, word);
    } else {
        double number = s30_number_at(given, i);
        snprintf(value, sizeof value, "%.15g", number); /* which shows 0.1 as it was typed */
        if (!isnan(number) && strtod(value, NULL) != number)
            snprintf(value, sizeof value, "%.17g", number);
    }
    const char *format = call->counts_from_1 ? "%s(%lld) = %s; it must be %s"
                                             : "%s[%lld] = %s; it must be %s";
    return s30_refuse(call, S30_BAD_VALUE, format, given->name, (long long)i + call->counts_from_1,
                      value, need);
}

void *s30_allocate_block(s30_call *call, int64_t count, size_t size)
{
    int fits = (uint64_t)count <= (SIZE_MAX - sizeof(struct s30_block)) / size;
    struct s30_block *block = fits ? malloc(sizeof *block + (size_t)count * size) : NULL;
    if (block == NULL) {
        s30_refuse(call, S30_NO_MEMORY, "there is no memory for %lld elements", (long long)count);
        return NULL;
    }
    block->next = call->blocks;
    call->blocks = block;
    return block->contents;
}

void s30_free_blocks(s30_call *call)
{
    while (call->blocks != NULL) {
        struct s30_block *block = call->blocks;
        call->blocks = block->next;
        free(block);
    }
}
