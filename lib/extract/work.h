/*
 * What each step of the readers costs, in the units of a message's budget of work (mail/quota.h).
 * The figures are measured. tests/unit/extract/test_work.c checks that costly inputs are counted.
 */
#ifndef EXTRACT_WORK_H
#define EXTRACT_WORK_H

#include "extract/findings.h"
#include "mail/quota.h"

static const size_t WORK_SCANNED_BYTE = 1; /* a byte that a fast search passes over */
static const size_t WORK_PARSED_BYTE = 6;  /* a byte that is looked at by itself */
static const size_t WORK_STEP = 20;        /* one step of a state machine */
static const size_t WORK_CHARACTER = 60;   /* looking up the Unicode properties of a character */
static const size_t WORK_LOOKUP = 100;     /* a look-up of a host, contact, word or entity */
static const size_t WORK_SUFFIX = 500;     /* a look-up in the Public Suffix List */
static const size_t WORK_READER = 1500;    /* setting up a reader or an inflater */
static const size_t WORK_IDNA_BYTE = 100;  /* a byte of a name that is converted to A-labels */

/* Counts work against the budget. Readers stop once findings_are_closed. */
static inline void work_spend(struct findings *findings, size_t work)
{
    budget_spend(&findings->work, &findings->limits, work);
}

#endif
