/*
 * Splits a URL as a browser does (the WHATWG URL Standard), as far as finding its host needs. Any
 * text can be split, and nothing is allocated. The host is validated later, by names/host.h.
 */
#ifndef URL_URL_H
#define URL_URL_H

#include "base/buffer.h"

enum url_kind {
    URL_RELATIVE,
    URL_WEB,    /* has an authority, and a scheme that browsers know or none */
    URL_HOSTED, /* has an authority, and a scheme of some other program */
    URL_MAILTO,
    URL_TEL,
    URL_DATA,
    URL_INERT,  /* leads nowhere: cid, javascript */
    URL_OPAQUE, /* has an unknown scheme and no authority */
};

/* The spans lie inside the text. */
struct url {
    enum url_kind kind;
    struct span scheme;
    bool has_userinfo;
    struct span host; /* as written */
    struct span port; /* with its colon */
    struct span path; /* all after the authority, or after the scheme if there is none */
};

/* `text` has no tab or line end, and no blank at either end. `base_scheme` may be empty. */
struct url url_split(struct span text, struct span base_scheme);

bool url_has_valid_port(const struct url *url);

/* Returns the length of the "http", "https" or "ftp" that `text` ends in, or 0. */
size_t url_trailing_scheme_length(struct span text);

/* Adds a host without the invisible characters that IDNA drops, and perhaps without joiners too. */
void url_add_visible(struct buffer *out, struct span host, bool keep_joiners);

static inline bool url_is_slash(int c)
{
    return c == '/' || c == '\\';
}

static inline bool url_ends_authority(int c)
{
    return url_is_slash(c) || c == '?' || c == '#';
}

/* Takes the key off a field of a mailto: URI's query, if its value is a list of recipients. */
static inline bool url_take_recipient_key(struct span *field)
{
    return span_take_nocase(field, "to=") || span_take_nocase(field, "cc=") ||
           span_take_nocase(field, "bcc=");
}

#endif
