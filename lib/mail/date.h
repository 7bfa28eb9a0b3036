/*
 * Reads a date as mail writes it, such as "Mon, 21 Dec 2026 09:30:00 +0100". Anything else gives 0.
 */
#ifndef MAIL_DATE_H
#define MAIL_DATE_H

#include <time.h>

#include "base/span.h"

/* RFC 5322, 3.3 and its obsolete forms. 0 if the text is no such date. */
time_t mail_date_parse(struct span text);

#endif
