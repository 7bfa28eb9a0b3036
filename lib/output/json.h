/*
 * Results as JSON, format version 1 (docs/commands.md). Each function adds one object and a line
 * end. Out of memory shows in out->failed.
 */
#ifndef OUTPUT_JSON_H
#define OUTPUT_JSON_H

#include "check/inquiry.h"

enum { JSON_FORMAT_VERSION = 1 };

void json_add_result(struct buffer *out, const struct result *result);
void json_add_inquiry(struct buffer *out, const struct inquiry *inquiry);
void json_add_solicitation(struct buffer *out, const struct solicitation *solicitation);

#endif
