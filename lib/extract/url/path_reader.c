#include "extract/url/path_reader.h"

#include <assert.h>

#include "extract/url/embedded.h"
#include "mail/quota.h"

/* Each window starts with this much of the last, so that a URL at the edge is seen whole. */
enum { OVERLAP = URL_WINDOW / 4 };

void path_read(const struct link *link, const struct found_host *host, struct span path)
{
    link_add_page(link, host, path);
    embedded_search(link, host, path, false);
}

void path_reader_begin(struct path_reader *reader, const struct link *link,
                       const struct found_host *host)
{
    reader->link = *link;
    reader->host = host;
    reader->searched = 0;
    buffer_clear(&reader->window);
}

static void move_window(struct path_reader *reader)
{
    struct span window = buffer_span(&reader->window);
    assert(window.len == URL_WINDOW);
    link_add_page(&reader->link, reader->host, window);
    embedded_search(&reader->link, reader->host, window, true);
    memmove(reader->window.data, window.ptr + window.len - OVERLAP, OVERLAP);
    reader->window.len = OVERLAP;
    reader->host = NULL;
    reader->searched = 0;
}

void path_reader_write(struct path_reader *reader, struct span bytes)
{
    while (bytes.len && !reader->window.failed)
        if (buffer_fill(&reader->window, &bytes, URL_WINDOW))
            move_window(reader);
}

void path_reader_end(struct path_reader *reader, const char *punctuation)
{
    struct span path = buffer_span(&reader->window);
    while (path.len && span_has(span_of(punctuation), path.ptr[path.len - 1]))
        path.len--;
    link_add_page(&reader->link, reader->host, path);
    embedded_search(&reader->link, reader->searched ? NULL : reader->host,
                    span_skip(path, reader->searched), false);
    note_if_failed(&reader->link.findings->limits, &reader->window);
}
