/* Decompresses the RTF body of an Outlook message (MS-OXRTFCP). It grows about eightfold at most.
 */
#ifndef HELPER_READERS_OUTLOOK_COMPRESSED_RTF_H
#define HELPER_READERS_OUTLOOK_COMPRESSED_RTF_H

#include "helper/readers/reading.h"

/* Adds the RTF to `out`. Damage makes the reading incomplete, and what came before it is kept. */
void compressed_rtf_expand(struct reading *reading, struct span compressed, struct buffer *out);

#endif
