/*
 * Reads the attribute values that have a syntax of their own: lists of URLs, animations, refreshes
 * and styles. They come in pieces that are cut anywhere. No value is an error.
 */
#ifndef EXTRACT_HTML_VALUES_H
#define EXTRACT_HTML_VALUES_H

#include "base/scan.h"
#include "extract/url/reader.h"

/* A srcset, or a ping with `has_descriptors` false. End the URL reader after the last piece. */
struct url_list {
    struct url_reader *urls;
    struct link link;
    bool has_descriptors;
    enum { LIST_BEFORE_URL, LIST_IN_URL, LIST_AFTER_COMMA, LIST_IN_DESCRIPTOR } state;
};

void url_list_write(struct url_list *list, struct span piece);

/* The values of an SVG animation: "a;b". Begin the URL reader before the first piece. */
void animation_frames_write(struct url_reader *urls, struct span piece);

/* The content of a refresh: "5; url='...'". Begin the URL reader before the first piece. */
struct refresh {
    struct url_reader *urls;
    enum { REFRESH_DELAY, REFRESH_KEYWORD, REFRESH_BEFORE_URL, REFRESH_URL, REFRESH_OVER } state;
    size_t matched;
    char quote;
};

void refresh_write(struct refresh *refresh, struct span piece);

/* Learns from a style attribute whether it lays its element out as a block. Start from {0}. */
struct display {
    struct recent recent; /* the bytes before the next colon */
    bool awaits_value;    /* of "display" or "float" */
    bool is_block;
};

void display_write(struct display *display, struct span piece);

#endif
