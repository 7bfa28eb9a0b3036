/*
 * Tells systemd that the daemon is ready, reloading or stopping, as sd_notify(3) describes. Without
 * systemd it does nothing, and a notice that cannot be sent is dropped.
 */
#ifndef MILTER_NOTIFY_H
#define MILTER_NOTIFY_H

void notify(const char *state);
void notify_reloading(void);

#endif
