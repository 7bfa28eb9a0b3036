/*
 * Keeps the boundaries of the multiparts that are open, and recognises the lines that delimit their
 * parts. A line costs the same however deeply the parts are nested. Only an allocation can fail.
 */
#ifndef MAIL_BOUNDARIES_H
#define MAIL_BOUNDARIES_H

#include "base/table.h"
#include "mail/quota.h"

/* Start from {0}. */
struct boundaries {
    struct boundary *innermost;
    struct table by_text;
};

struct multipart {
    unsigned depth; /* of its parts */
    unsigned parts; /* how many have begun */
    bool is_digest;
    bool is_guessed; /* its boundary was not declared */
};

struct delimiter {
    struct multipart multipart;
    bool is_closing;
    bool is_sloppy; /* it is indented, or other text follows it */
};

/* False when out of memory. */
bool boundaries_push(struct boundaries *boundaries, struct span text, struct multipart multipart);

/* Returns true if the line is a delimiter, and then forgets the multiparts that it closes. */
bool boundaries_match(struct boundaries *boundaries, struct span line, bool is_indented,
                      struct delimiter *found);

void boundaries_free(struct boundaries *boundaries);

/* Picks the lines that start with a dash out of bytes that are cut anywhere. Start from {0}. */
struct dash_finder {
    enum { AT_LINE_START, IN_INDENT, IN_OTHER_LINE, IN_DASH_LINE } state;
    bool is_indented;
    struct buffer line;
};

/*
 * Moves bytes from `rest` to `piece`, which is valid until the next call. Returns true if the piece
 * is a line that starts with a dash, without its indent and cut if it is very long. Otherwise the
 * piece is ordinary content, and may be empty.
 */
bool dash_finder_next(struct dash_finder *finder, struct span *rest, struct span *piece);

/* At the end of the input, returns a last dash line that had no line end, if there was one. */
struct span dash_finder_rest(const struct dash_finder *finder);

#endif
