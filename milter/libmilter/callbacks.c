#include "milter/libmilter/callbacks.h"

#include <libmilter/mfapi.h>
#include <pthread.h>
#include <stdlib.h>

#include "milter/libmilter/negotiated.h"
#include "milter/message.h"
#include "milter/traffic.h"
#include "settings/fingerprint.h"

/* By default libmilter hangs up on a header field over 64 KB, which an MTA can be set to allow. */
enum { MAX_PACKET_SIZE = (1 << 20) - 1 };

/*
 * libmilter closes a connection without a reply when a callback returns this, its _SMFIS_ABORT. The
 * MTA then treats the filter as down. No public reply does that: each would decide the mail's fate.
 */
enum { HANG_UP = 21 };

/* libmilter grants these whatever the MTA offers, and replies for us where the MTA needs that. */
#define STEPS_WITHOUT_REPLY                                                                        \
    (SMFIP_NR_CONN | SMFIP_NR_HELO | SMFIP_NR_MAIL | SMFIP_NR_RCPT | SMFIP_NR_HDR | SMFIP_NR_BODY)

struct session {
    struct peer peer;
    struct message message;
};

/* What we ask of the MTA in the negotiation. */
static unsigned long wanted_steps =
    STEPS_WITHOUT_REPLY | SMFIP_NOUNKNOWN | SMFIP_NOEOH | SMFIP_HDR_LEADSPC;

static char fingerprint[FINGERPRINT_SIZE];
static pthread_mutex_t fingerprint_lock = PTHREAD_MUTEX_INITIALIZER;

void callbacks_note_settings(const struct settings *settings, struct buffer *kept)
{
    char fresh[FINGERPRINT_SIZE];
    memcpy(fresh, fingerprint, sizeof fresh);
    fingerprint_update(fresh, settings, kept);
    pthread_mutex_lock(&fingerprint_lock);
    memcpy(fingerprint, fresh, sizeof fresh);
    pthread_mutex_unlock(&fingerprint_lock);
}

/* Any callback can be the first to need the session. Returns NULL when out of memory. */
static struct session *session_of(SMFICTX *context)
{
    struct session *session = smfi_getpriv(context);
    if (session)
        return session;
    session = calloc(1, sizeof *session);
    if (session)
        session->peer.mta = negotiated_restore(context);
    smfi_setpriv(context, session);
    return session;
}

static sfsistat on_negotiate(SMFICTX *context, unsigned long offered_actions,
                             unsigned long offered_steps, unsigned long unused_a,
                             unsigned long unused_b, unsigned long *actions, unsigned long *steps,
                             unsigned long *reserved_a, unsigned long *reserved_b)
{
    (void)unused_a, (void)unused_b;
    *actions = offered_actions & (SMFIF_ADDHDRS | SMFIF_CHGHDRS);
    *steps = offered_steps & wanted_steps;
    *reserved_a = *reserved_b = 0;
    if (offered_actions & ASKS_FOR_FINGERPRINT) {
        pthread_mutex_lock(&fingerprint_lock);
        smfi_setsymlist(context, SMFIM_CONNECT, fingerprint);
        pthread_mutex_unlock(&fingerprint_lock);
    }
    const struct mta mta = {context, .keeps_leading_space = *steps & SMFIP_HDR_LEADSPC};
    struct session *session = session_of(context);
    if (session)
        session->peer.mta = mta;
    else
        negotiated_save(&mta);
    return SMFIS_CONTINUE;
}

static sfsistat on_connect(SMFICTX *context, char *host_name, struct sockaddr *address)
{
    (void)host_name;
    struct session *session = session_of(context);
    if (session)
        session->peer.client = ip_address_of(address);
    return SMFIS_NOREPLY;
}

static sfsistat on_helo(SMFICTX *context, char *name)
{
    struct session *session = session_of(context);
    if (session) {
        free(session->peer.helo);
        session->peer.helo = strdup(name);
        session->peer.helo_lost = !session->peer.helo;
    }
    return SMFIS_NOREPLY;
}

static sfsistat on_mail_from(SMFICTX *context, char **arguments)
{
    if (traffic.is_draining)
        return HANG_UP;
    struct session *session = session_of(context);
    if (session)
        message_begin(&session->message, &session->peer, arguments);
    return SMFIS_NOREPLY;
}

static sfsistat on_recipient(SMFICTX *context, char **arguments)
{
    struct session *session = session_of(context);
    if (session)
        message_recipient(&session->message, span_of(arguments[0]));
    return SMFIS_NOREPLY;
}

static sfsistat on_header(SMFICTX *context, char *name, char *value)
{
    struct session *session = session_of(context);
    if (session)
        message_field(&session->message, &session->peer, name, value);
    return SMFIS_NOREPLY;
}

static sfsistat on_body(SMFICTX *context, unsigned char *bytes, size_t len)
{
    struct session *session = session_of(context);
    if (session)
        message_body(&session->message, span_make(bytes, len));
    return SMFIS_NOREPLY;
}

static sfsistat on_end_of_message(SMFICTX *context)
{
    struct session *session = smfi_getpriv(context);
    if (session)
        message_end(&session->message, &session->peer);
    else
        message_end(&(struct message){0}, &(struct peer){.mta = negotiated_restore(context)});
    /* After the drain, the audit line may have come too late to be written or counted. */
    return traffic.is_drained ? HANG_UP : SMFIS_CONTINUE;
}

static sfsistat on_abort(SMFICTX *context)
{
    struct session *session = smfi_getpriv(context);
    if (session)
        message_reset(&session->message);
    return SMFIS_CONTINUE;
}

static sfsistat on_close(SMFICTX *context)
{
    struct session *session = smfi_getpriv(context);
    if (session) {
        message_reset(&session->message);
        negotiated_save(&session->peer.mta);
        free(session->peer.helo);
        free(session);
        smfi_setpriv(context, NULL);
    }
    return SMFIS_CONTINUE;
}

bool callbacks_register(const struct settings *settings, struct error *error)
{
    /*
     * Over TCP we reply to DATA. Postfix sends the envelope at that point, and holds back the
     * message until the envelope is acknowledged. Without a reply, a proxy between us would delay
     * that acknowledgement by 40 ms.
     */
    if (settings->socket.family == AF_UNIX)
        wanted_steps |= SMFIP_NODATA;
    smfi_setmaxdatasize(MAX_PACKET_SIZE);
    const struct smfiDesc filter = {
        .xxfi_name = "forsale-milter",
        .xxfi_version = SMFI_VERSION,
        .xxfi_flags = SMFIF_ADDHDRS | SMFIF_CHGHDRS,
        .xxfi_negotiate = on_negotiate,
        .xxfi_connect = on_connect,
        .xxfi_helo = on_helo,
        .xxfi_envfrom = on_mail_from,
        .xxfi_envrcpt = on_recipient,
        .xxfi_header = on_header,
        .xxfi_body = on_body,
        .xxfi_eom = on_end_of_message,
        .xxfi_abort = on_abort,
        .xxfi_close = on_close,
    };
    return smfi_register(filter) == MI_SUCCESS || error_set(error, "libmilter refused the filter");
}
