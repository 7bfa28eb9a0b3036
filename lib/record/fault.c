#include "record/fault.h"

#include "result/flags.h"

const struct fault_description fault_descriptions[FAULT_COUNT] = {
    [FAULT_NO_VERSION] = {"no-version", "2.1", 0,
                          "a record must start with exactly \"v=FORSALE1;\", so this is ignored"},
    [FAULT_SEVERAL_STRINGS] = {"several-strings", "2.4", FLAG_MALFORMED,
                               "a record must be a single string of at most 255 octets"},
    [FAULT_NO_TAG] = {"no-tag", "2.1", FLAG_MALFORMED,
                      "the content must start with fcod=, ftxt=, furi= or fval=, in lower case"},
    [FAULT_EMPTY_VALUE] = {"empty-value", "2.1", FLAG_MALFORMED,
                           "a value must have at least one octet"},
    [FAULT_LONG_VALUE] = {"long-value", "2.1", FLAG_MALFORMED,
                          "a value may have at most 239 octets"},
    [FAULT_BAD_PRICE] = {"bad-price", "2.1", FLAG_MALFORMED,
                         "a price is an upper-case currency and an amount and nothing else, as in "
                         "EUR999 or USD12.50"},
    [FAULT_BAD_URI] = {"bad-uri", "2.2", FLAG_MALFORMED,
                       "furi must be exactly one absolute URI with a host, address or number; "
                       "write a space as %20"},
    [FAULT_URI_SCHEME] = {"uri-scheme", "2.2", FLAG_UNSAFE_URI,
                          "the URI is withheld, as its scheme is not http, https, mailto or tel"},
    [FAULT_URI_USERINFO] =
        {"uri-userinfo", "4", FLAG_UNSAFE_URI,
         "the URI is withheld, as a user name before the @ can disguise its host"},
    [FAULT_URI_ADDRESS] = {"uri-address", "4", FLAG_UNSAFE_URI,
                           "the URI is withheld, as its host is an IP address"},
    [FAULT_URI_BIDI] = {"uri-bidi", "4", FLAG_UNSAFE_URI,
                        "the URI is withheld, as bidirectional controls can disguise it"},
    [FAULT_SPACES] = {"spaces", "3.6", 0, "strict processors refuse spaces after the version tag"},
    [FAULT_SEMICOLON] = {"semicolon", "3.5", 0,
                         "\";\" is part of the value; a second pair needs a record of its own"},
    [FAULT_UNKNOWN_TAG] = {"unknown-tag", "2.2", 0,
                           "the tag is not fcod, ftxt, furi or fval, so its content is ignored"},
    [FAULT_UNKNOWN_CURRENCY] = {"unknown-currency", "3.3", 0, "the currency is not in ISO 4217"},
    [FAULT_ODD_TEXT] = {"odd-text", "3.2", 0,
                        "text should be UTF-8 without control characters; they are shown replaced"},
};
