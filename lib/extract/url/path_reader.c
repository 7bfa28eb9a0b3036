#include "extract/url/path_reader.h"

#include "extract/url/embedded.h"
#include "mail/quota.h"

enum { OVERLAP = URL_WINDOW / 4 };

void tail_read(const struct link *link, const struct found_host *host, struct span tail)
{
    link_add_page(link, host, tail);
    carried_search(link, host, tail, false);
}

void tail_reader_begin(struct tail_reader *reader, const struct link *link,
                       const struct found_host *host)
{
    reader->link = *link;
    reader->host = host;
    buffer_clear(&reader->window);
}

static void move_window(struct tail_reader *reader)
{
    struct span window = buffer_span(&reader->window);
    link_add_page(&reader->link, reader->host, window);
    carried_search(&reader->link, reader->host, window, true);
    memmove(reader->window.data, window.ptr + window.len - OVERLAP, OVERLAP);
    reader->window.len = OVERLAP;
    reader->host = NULL;
}

void tail_reader_write(struct tail_reader *reader, struct span bytes)
{
    while (bytes.len && !reader->window.failed)
        if (buffer_fill(&reader->window, &bytes, URL_WINDOW))
            move_window(reader);
}

void tail_reader_end(struct tail_reader *reader, const char *punctuation)
{
    struct span tail = buffer_span(&reader->window);
    while (tail.len && span_has(span_of(punctuation), tail.ptr[tail.len - 1]))
        tail.len--;
    tail_read(&reader->link, reader->host, tail);
    note_if_failed(&reader->link.findings->limits, &reader->window);
}

void tail_reader_free(struct tail_reader *reader)
{
    buffer_free(&reader->window);
}
