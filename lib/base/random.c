#include "base/random.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/random.h>

void random_fill(void *out, size_t size)
{
    for (size_t filled = 0; filled < size;) {
        ssize_t count = getrandom((char *)out + filled, size - filled, 0);
        if (count >= 0)
            filled += (size_t)count;
        else if (errno != EINTR)
            abort();
    }
}
