#include "dns/answer.h"

#include <stdatomic.h>
#include <stdlib.h>

/* The spans are followed by the bytes of the records, and then by the alias. */
struct allocated_answer {
    struct dns_answer answer;
    atomic_size_t holders;
    struct span rdata[];
};

#define OUTCOME(value, name, text) [value] = {{.outcome = (value)}, name, text}

static const struct {
    struct dns_answer shared;
    const char *name;
    const char *text;
} outcomes[DNS_OUTCOME_COUNT] = {
    OUTCOME(DNS_RECORDS, "records", "the name has records"),
    OUTCOME(DNS_NO_RECORDS, "none", "the name has no such record"),
    OUTCOME(DNS_TIMEOUT, "timeout", "no name server answered in time"),
    OUTCOME(DNS_UNREACHABLE, "unreachable", "no name server was reachable and able to answer"),
    OUTCOME(DNS_SERVFAIL, "servfail", "the name server answered SERVFAIL"),
    OUTCOME(DNS_REFUSED, "refused", "the name server answered REFUSED"),
    OUTCOME(DNS_BAD_ANSWER, "bad-answer",
            "the name server's answer was damaged or settled nothing"),
    OUTCOME(DNS_NO_SERVER, "no-server", "no address was found for the host name in nameservers"),
    OUTCOME(DNS_OVERLOAD, "overload", "too many queries were in flight"),
    OUTCOME(DNS_NO_MEMORY, "no-memory", "out of memory"),
};

const struct dns_answer *dns_failure(enum dns_outcome outcome)
{
    return &outcomes[outcome].shared;
}

const struct dns_answer *dns_denial(bool authentic)
{
    static const struct dns_answer authentic_denial = {.outcome = DNS_NO_RECORDS,
                                                       .authentic = true};
    return authentic ? &authentic_denial : &outcomes[DNS_NO_RECORDS].shared;
}

const char *dns_outcome_name(enum dns_outcome outcome)
{
    return outcomes[outcome].name;
}

const char *dns_outcome_text(enum dns_outcome outcome)
{
    return outcomes[outcome].text;
}

const struct dns_answer *dns_answer_copy(const struct dns_answer *answer)
{
    size_t alias_size = answer->alias ? strlen(answer->alias) + 1 : 0;
    size_t size =
        sizeof(struct allocated_answer) + answer->count * sizeof(struct span) + alias_size;
    for (size_t i = 0; i < answer->count; i++)
        size += answer->rdata[i].len;
    struct allocated_answer *allocated = malloc(size);
    if (!allocated)
        return dns_failure(DNS_NO_MEMORY);
    atomic_init(&allocated->holders, 1);
    struct dns_answer *copy = &allocated->answer;
    struct span *rdata = allocated->rdata;
    char *bytes = (char *)(rdata + answer->count);
    for (size_t i = 0; i < answer->count; i++) {
        rdata[i] = span_make(bytes, answer->rdata[i].len);
        bytes = mempcpy(bytes, answer->rdata[i].ptr, answer->rdata[i].len);
    }
    qsort(rdata, answer->count, sizeof *rdata, span_compare_for_qsort);
    *copy = *answer;
    copy->rdata = rdata;
    copy->alias = answer->alias ? memcpy(bytes, answer->alias, alias_size) : NULL;
    copy->size = size;
    return copy;
}

const struct dns_answer *dns_answer_hold(const struct dns_answer *answer)
{
    if (answer->size)
        ((struct allocated_answer *)answer)->holders++;
    return answer;
}

void dns_answer_free(const struct dns_answer *answer)
{
    if (answer && answer->size && --((struct allocated_answer *)answer)->holders == 0)
        free((void *)answer);
}

bool dns_same_records(const struct dns_answer *a, const struct dns_answer *b)
{
    if (a->count != b->count)
        return false;
    for (size_t i = 0; i < a->count; i++)
        if (!span_equal(a->rdata[i], b->rdata[i]))
            return false;
    return true;
}
