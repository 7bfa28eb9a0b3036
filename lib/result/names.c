/* The names under which users see roles, flags and limits, in the order of their bits. */
#include "result/flags.h"
#include "result/limits.h"
#include "result/roles.h"

const char *const role_names[ROLE_COUNT + 1] = {
    "helo", "envelope", "from",     "sender", "reply-to", "dkim",
    "link", "image",    "redirect", "mailto", "mention",
};

const char *const flag_names[FLAG_COUNT + 1] = {
    "self-promo", "portfolio", "masked",     "low-price", "unsafe-uri", "malformed",
    "alias",      "lookalike", "own-domain", "pitch",     "targeted",   "contact-imitation",
};

const char *const limit_names[LIMIT_COUNT + 1] = {
    "depth",      "parts",    "hosts",   "pdf",    "length", "redirects",  "lookups",
    "signatures", "keywords", "headers", "memory", "work",   "attachment", "records",
};

const char *const unread_names[UNREAD_COUNT + 1] = {"document", "archive", "image", "encrypted"};
