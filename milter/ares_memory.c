#include "milter/ares_memory.h"

#include <sys/select.h>

#include <ares.h>
#include <stdlib.h>

#include "base/clock.h"

static void *reallocate(void *block, size_t size)
{
    void *moved;
    while (!(moved = realloc(block, size ? size : 1)))
        clock_sleep(MILLISECOND);
    return moved;
}

static void *allocate(size_t size)
{
    return reallocate(NULL, size);
}

void ares_memory_set_up(void)
{
    ares_library_init_mem(ARES_LIB_INIT_NONE, allocate, free, reallocate);
}
