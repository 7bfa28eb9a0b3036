#include "extract/text/phone.h"

#include <unictype.h>

#include "base/scan.h"
#include "base/text.h"
#include "extract/work.h"

enum { MAX_GAP = 3, MINUS_SIGN = 0x2212 };

static bool is_global(const struct phone_scanner *scanner)
{
    return scanner->len && scanner->number[0] == '+';
}

static bool is_long_enough(const struct phone_scanner *scanner)
{
    return scanner->len - is_global(scanner) >= PHONE_MIN_DIGITS;
}

static void add_number(const struct phone_scanner *scanner)
{
    struct findings *findings = scanner->findings;
    if (!is_long_enough(scanner) || scanner->is_too_long)
        return;
    work_spend(findings, WORK_LOOKUP);
    if (!contacts_add_phone(&findings->contacts, span_make(scanner->number, scanner->len)))
        findings->limits |= LIMIT_MEMORY;
}

void phone_scanner_break(struct phone_scanner *scanner)
{
    add_number(scanner);
    scanner->len = scanner->gap = 0;
    scanner->is_too_long = scanner->in_trunk_prefix = false;
}

static void add_digit(struct phone_scanner *scanner, char digit)
{
    scanner->in_trunk_prefix = digit == '0' && scanner->previous == '(' && is_global(scanner);
    scanner->is_too_long |= scanner->len == sizeof scanner->number;
    if (!scanner->is_too_long)
        scanner->number[scanner->len++] = digit;
    scanner->gap = 0;
}

static void add_separator(struct phone_scanner *scanner, char c)
{
    if (c == ')' && scanner->in_trunk_prefix)
        scanner->len--; /* the "(0)" is not dialled from abroad */
    scanner->in_trunk_prefix = false;
    if (ascii_is_space(c) && scanner->gap == 0 && is_global(scanner))
        add_number(scanner); /* the next figure may belong to the sentence */
    if (!ascii_is_space(c) || !ascii_is_space(scanner->previous))
        scanner->gap++;
    if (scanner->gap > MAX_GAP || (c == '\n' && !is_global(scanner) && is_long_enough(scanner)))
        phone_scanner_break(scanner);
}

static void read_character(struct phone_scanner *scanner, char c)
{
    if (c == '+') {
        phone_scanner_break(scanner);
        scanner->number[scanner->len++] = c;
    } else if (ascii_is_digit(c)) {
        add_digit(scanner, c);
    } else if (ascii_is_space(c) || c == '-' || c == '.' || c == '(' || c == ')' || c == '/') {
        add_separator(scanner, c);
    } else {
        phone_scanner_break(scanner);
    }
    scanner->previous = c;
}

/* Returns typographic spaces and dashes as ASCII ones, and any other character beyond ASCII as 'x'.
 */
static char take_as_ascii(struct span *text)
{
    char first = text->ptr[0];
    if (span_at(*text, 0) < 0x80) {
        *text = span_skip(*text, 1);
        return first;
    }
    uint32_t c = text_take_character(text);
    if (uc_is_property_white_space(c) || uc_is_property_default_ignorable_code_point(c))
        return ' ';
    return uc_is_property_dash(c) || c == MINUS_SIGN ? '-' : 'x';
}

static inline scan_matches starts_number(scan_bytes c)
{
    return ~scan_is_outside(c, '0', '9') | (c == '+');
}

/* Letters do, and the signs that stand among them in ASCII. */
static inline scan_matches surely_ends_number(scan_bytes c)
{
    return (scan_matches)c > '9';
}

/* Most figures are too short to be a phone number. */
static struct span skip_to_number(struct span text, size_t *work)
{
    for (;; *work += WORK_STEP) {
        text = span_skip(text, scan_find(text, starts_number));
        size_t len = scan_find(span_first(text, sizeof(scan_bytes)), surely_ends_number);
        if (len >= PHONE_MIN_DIGITS || len == text.len)
            return text;
        text = span_skip(text, len);
    }
}

void phone_scanner_write(struct phone_scanner *scanner, struct span text)
{
    size_t work = 0;
    while (text.len && !scanner->findings->contacts.sets[CONTACT_PHONE].overflowed) {
        if (scanner->len == 0)
            text = skip_to_number(text, &work);
        if (text.len) {
            work += span_at(text, 0) < 0x80 ? 2 * WORK_PARSED_BYTE : WORK_CHARACTER;
            read_character(scanner, take_as_ascii(&text));
        }
    }
    work_spend(scanner->findings, work);
}

void phone_read_uri(const struct link *link, struct span path)
{
    struct phone_scanner scanner = {.findings = link->findings};
    while (path.len && link->is_followed) {
        int byte = span_take_byte(&path, '%');
        if (byte == ';' || byte == '?')
            break;
        if (byte < 0x80)
            read_character(&scanner, (char)byte);
    }
    phone_scanner_break(&scanner);
}
