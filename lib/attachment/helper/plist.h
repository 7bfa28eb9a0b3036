/*
 * Finds the URLs in one of Apple's binary property lists, such as a .webloc file. Damage is
 * reported through the reading (reading.h).
 */
#ifndef ATTACHMENT_HELPER_PLIST_H
#define ATTACHMENT_HELPER_PLIST_H

#include "attachment/helper/reading.h"

void plist_read(struct reading *reading, struct span content);

#endif
