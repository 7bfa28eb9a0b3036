/*
 * Runs the searches of running text that look across words: for phone numbers, disguised dots and
 * folded URLs. HTML gives its text in short pieces, and these searches are much faster on long
 * ones, so they get it in batches. A failed allocation sets LIMIT_MEMORY.
 */
#ifndef EXTRACT_TEXT_SCANNERS_H
#define EXTRACT_TEXT_SCANNERS_H

#include "extract/text/folded_url.h"
#include "extract/text/phone.h"
#include "extract/text/spelled_name.h"

struct text_scanners {
    struct phone_scanner phones;
    struct spelled_scanner spelled;
    struct folded_url folded;
    size_t batch_len;
    char batch[512];
};

/* The struct must be zeroed before. */
void text_scanners_init(struct text_scanners *scanners, struct findings *findings);

/* Takes UTF-8 in whole characters. */
void text_scanners_write(struct text_scanners *scanners, struct span text);
void text_scanners_finish(struct text_scanners *scanners);
void text_scanners_free(struct text_scanners *scanners);

#endif
