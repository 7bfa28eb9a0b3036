/*
 * The job "dkim" of the sandbox, which tests the hashes and the cryptography of one signature.
 * Its request is this struct, then the key record, then the packed fields (dkim/fields.h). Its
 * input is the body. Its reply is one empty record, whose type is the verdict.
 */
#ifndef DKIM_REQUEST_H
#define DKIM_REQUEST_H

#include <stddef.h>

#define DKIM_JOB "dkim"

struct dkim_request {
    size_t signature_index; /* among the fields */
    size_t key_len;
};

#endif
