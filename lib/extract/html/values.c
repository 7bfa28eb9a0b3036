#include "extract/html/values.h"

static bool is_list_separator(int c)
{
    return ascii_is_space(c) || c == ',';
}

/* A comma is part of a URL unless a blank follows it. */
static void read_list_byte(struct url_list *list, char c)
{
    if (list->state == LIST_IN_DESCRIPTOR) {
        if (c == ',')
            list->state = LIST_BEFORE_URL;
    } else if (list->state != LIST_BEFORE_URL && c == ',') {
        list->state = LIST_AFTER_COMMA;
    } else if (list->state != LIST_BEFORE_URL) {
        url_reader_end(list->urls);
        list->state = list->state == LIST_IN_URL && list->has_descriptors ? LIST_IN_DESCRIPTOR
                                                                          : LIST_BEFORE_URL;
    }
}

void url_list_write(struct url_list *list, struct span piece)
{
    while (piece.len) {
        size_t len = span_find_if(piece, is_list_separator);
        if (len == 0) {
            read_list_byte(list, piece.ptr[len++]);
        } else if (list->state != LIST_IN_DESCRIPTOR) {
            if (list->state == LIST_BEFORE_URL)
                url_reader_begin(list->urls, list->link);
            else if (list->state == LIST_AFTER_COMMA)
                url_reader_write(list->urls, span_of(","));
            url_reader_write(list->urls, span_first(piece, len));
            list->state = LIST_IN_URL;
        }
        piece = span_skip(piece, len);
    }
}

void animation_frames_write(struct url_reader *urls, struct span piece)
{
    while (span_has(piece, ';')) {
        url_reader_write(urls, span_cut(&piece, ';'));
        url_reader_end(urls);
        url_reader_begin(urls, urls->link);
    }
    url_reader_write(urls, piece);
}

/* Returns how many bytes it took. */
static size_t read_refresh(struct refresh *refresh, struct span piece)
{
    static const char keyword[] = "url=";
    char c = piece.ptr[0];
    switch (refresh->state) {
    case REFRESH_DELAY:
        if (ascii_is_digit(c) || c == '.' || c == ';' || is_list_separator(c))
            return 1;
        refresh->state = REFRESH_KEYWORD;
        return 0;
    case REFRESH_KEYWORD:
        if (ascii_lower(c) == keyword[refresh->matched]) {
            if (keyword[++refresh->matched] == '\0')
                refresh->state = REFRESH_BEFORE_URL;
            return 1;
        }
        if (keyword[refresh->matched] == '=' && ascii_is_space(c))
            return 1;
        url_reader_write(refresh->urls, span_make(keyword, refresh->matched));
        refresh->state = refresh->matched ? REFRESH_URL : REFRESH_BEFORE_URL;
        return 0;
    case REFRESH_BEFORE_URL:
        if (ascii_is_space(c))
            return 1;
        refresh->state = REFRESH_URL;
        refresh->quote = c == '"' || c == '\'' ? c : '\0';
        return refresh->quote != '\0';
    default: {
        size_t len = refresh->quote ? span_find(piece, refresh->quote) : piece.len;
        url_reader_write(refresh->urls, span_first(piece, len));
        if (len < piece.len)
            refresh->state = REFRESH_OVER;
        return piece.len;
    }
    }
}

void refresh_write(struct refresh *refresh, struct span piece)
{
    while (piece.len && refresh->state != REFRESH_OVER)
        piece = span_skip(piece, read_refresh(refresh, piece));
}

void display_write(struct display *display, struct span piece)
{
    while (piece.len && !display->is_block) {
        if (display->awaits_value) {
            piece = span_skip(piece, span_count(piece, ascii_is_space));
            if (piece.len == 0)
                return;
            /*
             * Any value but "none" is taken for a block. That is wrong for "inline" but loses
             * nothing, since the text is also read joined across the tag.
             */
            display->is_block = ascii_lower(piece.ptr[0]) != 'n';
            display->awaits_value = false;
        }
        size_t colon = span_find(piece, ':');
        recent_add(&display->recent, span_first(piece, colon));
        if (colon == piece.len)
            return;
        display->awaits_value = recent_is(display->recent, "display") ||
                                recent_is(display->recent, "display ") ||
                                recent_is(display->recent, "float");
        display->recent = (struct recent){0};
        piece = span_skip(piece, colon + 1);
    }
}
