/* DNS responses, and the offers read from them. */
#include <assert.h>

#include "base/text.h"
#include "dns/packet.h"
#include "record/offer.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct dns_chain chain;
    dns_chain_start(&chain, "_for-sale.a.example", DNS_TXT);
    unsigned char query[DNS_QUERY_SIZE];
    const struct dns_answer *answer = dns_read_response(&chain, span_make(data, size));
    if (!answer) {
        assert((chain.aliases > 0 || !chain.edns) &&
               dns_write_query(&chain, 0, query) <= sizeof query);
        return 0;
    }
    assert((answer->count > 0) == (answer->outcome == DNS_RECORDS));
    assert(text_is_safe(span_of(answer->alias)));
    struct arena arena = {0};
    struct offer offer;
    if (offer_read(&offer, answer->rdata, answer->count, 4096, &arena))
        assert(offer.uris.count == 0 || offer_exists(answer->rdata, answer->count));
    arena_free(&arena);
    dns_answer_free(answer);
    return 0;
}
