/*
 * Knows the link wrappers that hide their target in a way of their own, which the general search of
 * embedded.h would miss. A failed allocation marks the output buffer as failed.
 *
 * Most new wrappers need no code, or only their parameter's name in hints.c. One that puts the
 * target's host at a known place in its path goes into wrappers_target_offset. One with an encoding
 * of its own gets a function here, which embedded.c calls.
 */
#ifndef EXTRACT_URL_WRAPPERS_H
#define EXTRACT_URL_WRAPPERS_H

#include "base/buffer.h"

/* For AMP, Mimecast and Postmark, returns how much of `path` precedes the target's host; else 0. */
size_t wrappers_target_offset(const char *host, struct span path);

/* Returns a target without the "___.TOKEN" that Check Point puts after it. */
struct span wrappers_without_trailer(struct span target);

/* Adds what a proxy carries in front of its own name, as in "example.com.mcas.ms". False if none.
 */
bool wrappers_add_proxied(struct buffer *out, const char *host);

/* Adds a Proofpoint v2 value, with '-' and '_' turned back into '%' and '/'. */
void wrappers_add_proofpoint_v2(struct buffer *out, struct span value);

#define PROOFPOINT_V3_START "/v3/__"

/* Takes what follows PROOFPOINT_V3_START off `rest`, and adds the URL that it stands for. */
void wrappers_take_proofpoint_v3(struct buffer *out, struct span *rest);

/* Takes the "amp/s/" off a parameter's value, which Google's redirect reads as its own AMP path. */
bool wrappers_take_amp_path(struct span *value);

#endif
