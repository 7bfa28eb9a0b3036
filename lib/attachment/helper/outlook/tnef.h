/*
 * Reads TNEF (winmail.dat, MS-OXTNEF): the subject and the bodies of its message, and its
 * attachments, which may be messages again. Damage is reported through the reading (reading.h).
 */
#ifndef ATTACHMENT_HELPER_OUTLOOK_TNEF_H
#define ATTACHMENT_HELPER_OUTLOOK_TNEF_H

#include "attachment/helper/reading.h"

void tnef_read(struct reading *reading, struct span content);

#endif
