/*
 * Describes how a message speaks of one listed name, as features for a model to weigh. A feature is
 * a group's name and what was seen, such as "fact capitals" or "claim <we> <sell> <name>". Which
 * other names are listed makes no difference. Models on disk hold these spellings, so changing what
 * one means takes a new format version. It allocates nothing and cannot fail.
 */
#ifndef PITCH_FEATURES_H
#define PITCH_FEATURES_H

#include "pitch/mentions.h"
#include "pitch/parties.h"
#include "pitch/pitch.h"

enum feature_group {
    GROUP_FACT,     /* the structure of the message, which is the same in any language */
    GROUP_BESIDE,   /* the words just before and after the name */
    GROUP_SENTENCE, /* the words of the name's sentences */
    GROUP_CLAIM,    /* the outline of those sentences, in classes of words (words.h) */
    GROUP_SUBJECT,
    GROUP_TEXT,     /* the author's words around the name */
    GROUP_GIST,     /* the outline of those and of the Subject */
    GROUP_PAIR,     /* a class and a word near it */
    GROUP_ACT,      /* a word of trade, with who does it and to what */
    GROUP_QUESTION, /* the words of the author's questions */
    GROUP_QUOTED,   /* someone else's words around the name */
    GROUP_LINK,     /* the words of another site's URL that carries it */
    GROUP_COUNT,
};

enum { MAX_FEATURES = 2048 };

/* A set of features. It is large, so one serves all the names of a message. */
struct features {
    struct feature {
        char text[FEATURE_SIZE];
        uint8_t len;
        uint8_t group;
        float value;
    } items[MAX_FEATURES];
    size_t count;
    unsigned reasons; /* those that need no weight */
    uint32_t seen[2 * MAX_FEATURES];
};

void features_find(struct features *features, const struct candidate *candidate,
                   const struct mentions *mentions, const struct text *text,
                   const struct parties *parties);

/* True if the text has the form of a feature. */
bool feature_is_possible(struct span text);

#endif
