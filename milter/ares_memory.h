/*
 * c-ares 1.34 can crash when an allocation fails, so its allocations wait for memory. That holds up
 * DNS, but no mail. The allocator is the whole process's, so libforsale leaves it alone.
 */
#ifndef MILTER_ARES_MEMORY_H
#define MILTER_ARES_MEMORY_H

/* Call before any thread is started. */
void ares_memory_set_up(void);

#endif
