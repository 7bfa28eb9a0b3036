#include "cli/mailbox/sniff.h"

#include "attachment/outlook.h"
#include "cli/mailbox/lines.h"
#include "mail/fields.h"

static bool has_mail_field(struct span text)
{
    static const char names[] = " from to subject date received message-id return-path "
                                "delivered-to reply-to content-type mime-version ";
    return fields_include(text, names);
}

/* Apple Mail puts the message's length on a line before it, and a property list after it. */
static bool take_emlx_length(struct span *text, uint64_t *len)
{
    struct span rest = *text;
    if (!span_to_number(span_trim(span_cut(&rest, '\n')), UINT64_MAX - 1, len) ||
        !has_mail_field(rest))
        return false;
    *text = rest;
    return true;
}

static struct sniffed refuse(const char *reason)
{
    return (struct sniffed){.kind = FILE_REFUSED, .reason = reason};
}

static struct sniffed sniff_other(struct span head, enum expectation expectation)
{
    if (span_starts(head, "!BDN"))
        return refuse("is an Outlook .pst or .ost mailbox; convert it with `mkdir FOLDER && "
                      "readpst -r -o FOLDER "
                      "FILE` (package pst-utils), then scan the folder");
    /* If it were read as a message, its header would be taken for body text. */
    if (has_mail_field(head) && !span_has(head, '\0'))
        return refuse("has something other than a header on its first line; remove that line");
    if (expectation == EXPECT_ANYTHING)
        return (struct sniffed){.kind = FILE_OTHER};
    if (outlook_may_be_message(head))
        return (struct sniffed){.kind = FILE_OUTLOOK};
    if (span_starts(head, "{\"v\":"))
        return refuse("is an audit log, not mail; read it with `forsale report`");
    return refuse("is not mail, as it starts with no header; give an .eml file, an mbox, a Maildir "
                  "or a folder of them");
}

struct sniffed sniff_file(struct span head, enum expectation expectation)
{
    struct span text = span_skip(head, span_count(head, ascii_is_space));
    if (text.len == 0 && head.len < SNIFF_LEN)
        return expectation == EXPECT_MESSAGE ? refuse("is empty; save the message again")
                                             : (struct sniffed){.kind = FILE_EMPTY};
    /* A tar archive has its first file's header in what looks like the first line. */
    if (span_starts(span_skip(head, 257), "ustar") && span_has(span_first(head, 257), '\0'))
        return refuse("is a tar archive; unpack it with `tar -xf FILE`, then scan the folder");

    bool expected = expectation != EXPECT_ANYTHING;
    struct span rest = text;
    span_cut(&rest, '\n');
    struct sniffed sniffed = {.kind = FILE_MESSAGE, .len = UINT64_MAX};
    uint64_t len = 0;
    if (span_starts(text, ">From "))
        text = span_skip(text, 1);
    if (line_is_from(text) && (line_is_field(rest) || line_is_dated(text)))
        sniffed.kind = expectation == EXPECT_MESSAGE ? FILE_MESSAGE : FILE_MBOX;
    else if (take_emlx_length(&text, &len))
        sniffed.len = len;
    else if (line_is_field(text) && (expected || has_mail_field(text)))
        sniffed.kind = expectation == EXPECT_MBOX ? FILE_MBOX : FILE_MESSAGE;
    else if (expected && span_find_any(head, "\r\n") == 0)
        text = head; /* a body without a header */
    else
        return sniff_other(head, expectation);
    sniffed.start = head.len - text.len;
    return sniffed;
}
