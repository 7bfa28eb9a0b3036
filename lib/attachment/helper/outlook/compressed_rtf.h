/* Decompresses the RTF body of an Outlook message (MS-OXRTFCP). It grows about eightfold at most.
 */
#ifndef ATTACHMENT_HELPER_OUTLOOK_COMPRESSED_RTF_H
#define ATTACHMENT_HELPER_OUTLOOK_COMPRESSED_RTF_H

#include "attachment/helper/reading.h"

/* Adds the RTF to `out`. Damage makes the reading incomplete, and what came before it is kept. */
void compressed_rtf_expand(struct reading *reading, struct span compressed, struct buffer *out);

#endif
