#include "cli/scan/progress_bar.h"

#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/clock.h"

enum { BAR_WIDTH = 24, USUAL_COLUMNS = 80 };

#define DRAW_INTERVAL (100 * MILLISECOND)
#define ERASE_LINE "\r\033[K"

struct progress_bar progress_bar_start(void)
{
    return (struct progress_bar){.enabled = isatty(STDERR_FILENO),
                                 .next_draw = clock_now() + DRAW_INTERVAL};
}

static size_t columns(void)
{
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col
                                                                       : USUAL_COLUMNS;
}

static void add_bar(struct buffer *line, uint64_t done, uint64_t total)
{
    unsigned percent = done < total ? (unsigned)(100 * done / total) : 100;
    buffer_add_byte(line, '[');
    for (unsigned i = 0; i < BAR_WIDTH; i++)
        buffer_add_byte(line, i < percent * BAR_WIDTH / 100 ? '#' : '-');
    buffer_printf(line, "] %3u%%  ", percent);
}

void progress_bar_show(struct progress_bar *bar, uint64_t done, uint64_t total, const char *format,
                       ...)
{
    if (!bar->enabled || clock_now() < bar->next_draw)
        return;
    struct buffer line = {0};
    if (total)
        add_bar(&line, done, total);
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&line, format, arguments);
    va_end(arguments);
    /* The line is cut to the terminal's width, since one that wrapped could not be erased. */
    struct span shown = span_first(buffer_span(&line), columns() - 1);
    fprintf(stderr, ERASE_LINE "%.*s", SPAN_ARGS(shown));
    buffer_free(&line);
    bar->visible = true;
    bar->next_draw = clock_now() + DRAW_INTERVAL;
}

void progress_bar_hide(struct progress_bar *bar)
{
    if (bar->visible)
        fputs(ERASE_LINE, stderr);
    bar->visible = false;
}
