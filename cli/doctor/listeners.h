/*
 * Tells what each of Postfix's SMTP listeners is for. master.cf does not say, so this goes by their
 * addresses and options, and can be wrong for an unusual layout.
 */
#ifndef CLI_DOCTOR_LISTENERS_H
#define CLI_DOCTOR_LISTENERS_H

#include "cli/doctor/postfix.h"

bool is_listener(const struct service *service);

/*
 * True if it takes mail from the Internet: on port 25 or behind postscreen. Without such a listener
 * that is the first one, and each that passes its mail to a content filter or proxy.
 */
bool takes_incoming_mail(const struct postfix *postfix, const struct service *service);

/* True if it takes mail back from a content filter or proxy, and passes it to no other. */
bool takes_filtered_mail(const struct postfix *postfix, const struct service *service);

/* True if incoming mail goes through smtpd_proxy_filter, which hides it from the milters. */
bool uses_proxy_filter(const struct postfix *postfix);

/* Returns the list of milters that the service calls, or NULL if it calls none. */
const char *milter_parameter_of(const struct service *service);

#endif
