/*
 * Tells what each of Postfix's SMTP listeners is for. master.cf does not say, so this goes by their
 * addresses and options, and can be wrong for an unusual layout.
 */
#ifndef CLI_DOCTOR_LISTENERS_H
#define CLI_DOCTOR_LISTENERS_H

#include "cli/doctor/postfix.h"

bool is_listener(const struct service *service);
bool is_for_submission(const struct service *service);
bool is_pickup(const struct service *service);

/*
 * True if it takes mail from the Internet: on port 25 or behind postscreen. Without such a listener
 * that is the first one, and each that passes its mail to a content filter or proxy.
 */
bool takes_incoming_mail(const struct postfix *postfix, const struct service *service);

/* True if incoming mail goes through smtpd_proxy_filter, which hides it from the milters. */
bool uses_proxy_filter(const struct postfix *postfix);

/* Returns the listener to which that proxy hands the mail, or NULL. */
const struct service *listener_behind_proxy(const struct postfix *postfix);

/* True if incoming mail first enters the queue here, which is where the filter must see it. */
bool queues_incoming_mail(const struct postfix *postfix, const struct service *service);

/* True for the listener or the pickup service to which a content filter hands incoming mail back.
 */
bool takes_mail_back(const struct postfix *postfix, const struct service *service);

/* Returns the cleanup service, and so the header_checks, of a listener or pickup. Otherwise NULL.
 */
const struct service *cleanup_of(const struct postfix *postfix, const struct service *service);

/* True if its receive_override_options have the option, such as no_milters. */
bool turns_off(const struct service *service, const char *option);

/* Returns the list of milters that the service calls, or NULL if it calls none. */
const char *milter_parameter_of(const struct service *service);

#endif
