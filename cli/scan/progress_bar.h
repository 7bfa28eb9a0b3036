/*
 * A progress bar on standard error. It is drawn only on a terminal, a few times a second, and not
 * at all during a short run. It cannot fail: without memory it is simply not drawn.
 */
#ifndef CLI_SCAN_PROGRESS_BAR_H
#define CLI_SCAN_PROGRESS_BAR_H

#include <stdbool.h>
#include <stdint.h>

struct progress_bar {
    bool enabled; /* standard error is a terminal */
    bool visible;
    int64_t next_draw;
};

struct progress_bar progress_bar_start(void);

/*
 * Shows how much of `total` is done, followed by the formatted text. If the total is not known,
 * pass 0, and only the text is shown. This is cheap enough to call for every item.
 */
void progress_bar_show(struct progress_bar *bar, uint64_t done, uint64_t total, const char *format,
                       ...) __attribute__((format(printf, 4, 5)));

/* Erases the bar. Call this before printing anything else to the terminal. */
void progress_bar_hide(struct progress_bar *bar);

#endif
