/* Looks for rules that read our headers, in Postfix and in the settings of the usual engines. */
#include <libgen.h>

#include "cli/doctor/doctor.h"
#include "cli/doctor/findings.h"
#include "cli/doctor/strings.h"
#include "output/headers.h"

#define SAMPLE "; roles=\"from\"; flags=\"masked,lookalike,pitch\""

/* A line that is no comment, and names our headers or loads our rules. */
static const char mention[] =
    "^ *([^ #-][^#]*)?(" LISTING_HEADER "|forsale[-a-z]*\\.(lua|cf|sieve)|forsale *\\{)";

/* Copies of our Lua and Sieve files are passed over: they do nothing until a line loads them. */
static const char *file_with_rules(const char *etc)
{
    const char *const grep[] = {"grep",
                                "-RIilsE",
                                "--exclude=forsale*.sieve",
                                "--exclude=forsale.lua",
                                mention,
                                "--",
                                string_printf("%s/rspamd", etc),
                                string_printf("%s/spamassassin", etc),
                                string_printf("%s/mail/spamassassin", etc),
                                string_printf("%s/dovecot", etc),
                                NULL};
    struct span files = span_of(tool_run(grep, "").output);
    return files.len ? string_of(span_cut(&files, '\n')) : NULL;
}

void examine_rules(const struct postfix *postfix)
{
    const char *tables = service_parameter(&postfix->main, "milter_header_checks"), *place = NULL;
    if (postfix_look_up(postfix, tables, STATUS_HEADER ": yes" SAMPLE) ||
        postfix_look_up(postfix, tables, LISTING_HEADER ": example.com" SAMPLE))
        place = "milter_header_checks";
    else
        place = file_with_rules(dirname((char *)string_of(span_of(postfix->config_directory))));
    if (place)
        finding(SOUND, "Rules read our headers: see %s.", place);
    else
        finding(ADVICE, "No rule engine here reads our headers: the settings of Rspamd, "
                        "SpamAssassin, Dovecot and Postfix do not name them. Unless another host "
                        "acts on them, add the rules as rules.md in the manual shows.");
}
