/* Dates as mail writes them. */
#ifndef MAIL_DATE_H
#define MAIL_DATE_H

#include <time.h>

#include "base/span.h"

/* RFC 5322, 3.3 and its obsolete forms. 0 if the text is no such date. */
time_t mail_date_parse(struct span text);

#endif
