#include "settings/keys.h"

#include "dns/resolver.h"

#define AT(field) .offset = offsetof(struct settings, field)
#define LIST_OF(reader) read_list, .read_item = (reader)

/* Each list of words is in the order of the enum that it sets. */
static const char *const trust_choices[] = {"no", "yes", "loopback", NULL};
static const char *const status_choices[] = {"always", "found", NULL};
static const char *const log_choices[] = {"stderr", "syslog", NULL};

const struct key keys[] = {
    {"socket", "unix:" DEFAULT_SOCKET_FOLDER "/milter.sock", read_milter_socket, AT(socket),
     .needs_restart = true},
    {"socket_mode", "0660", read_mode, AT(socket_mode), .needs_restart = true},
    {"socket_group", "", read_text, AT(socket_group), .needs_restart = true},
    {"user", "", read_text, AT(user), .needs_restart = true},
    {"hostname", "", read_host_name, AT(hostname)},
    {"nameservers", "", LIST_OF(read_name_server), AT(dns.servers)},
    {"dns_timeout", "2s", read_duration, AT(dns.timeout)},
    {"trust_ad", "loopback", read_choice, AT(dns.trust_ad), .choices = trust_choices},
    {"max_lookups", "128", read_number, AT(max_lookups), .least = 1, .most = MAX_QUERIES_IN_FLIGHT},
    {"subdomains", "yes", read_switch, AT(subdomains)},
    {"read_attachments", "documents, archives", LIST_OF(read_attachment_reader),
     AT(read_attachments)},
    {"cache_size", "13M", read_size, AT(dns.cache_size)},
    {"public_suffix_list", "", read_text, AT(public_suffix_list)},
    {"ignore_domains", "", LIST_OF(read_domain), AT(ignore_domains)},
    {"trusted_networks", "", LIST_OF(read_network), AT(trusted_networks)},
    {"internal_networks", "", LIST_OF(read_network), AT(internal_networks)},
    {"skip_authenticated", "yes", read_switch, AT(skip_authenticated)},
    {"add_status", "always", read_choice, AT(add_status), .choices = status_choices},
    {"header_text", "no", read_switch, AT(header_text)},
    {"dkim", "yes", read_switch, AT(dkim)},
    {"solicit", "yes", read_switch, AT(solicit)},
    {"protected_domains", "", LIST_OF(read_brand), AT(protected_domains)},
    {"lookalike_exceptions", "", LIST_OF(read_brand), AT(lookalike_exceptions)},
    {"recipient_brands", "", read_customers, AT(recipient_brands), .read_item = read_brand},
    {"allow_senders", "", LIST_OF(read_address), AT(allow_senders)},
    {"skip_recipients", "", LIST_OF(read_address), AT(skip_recipients)},
    {"low_price", "EUR10, USD10, GBP10", LIST_OF(read_price), AT(low_price)},
    {"pitch", "yes", read_switch, AT(pitch)},
    {"pitch_threshold", "65", read_number, AT(pitch_threshold), .most = 100},
    {"pitch_model", "", read_text, AT(pitch_model)},
    {"audit_log", "", read_text, AT(audit_log)},
    {"audit_all", "no", read_switch, AT(audit_all)},
    {"audit_fields", "", LIST_OF(read_audit_field), AT(audit_fields)},
    {"log", "stderr", read_choice, AT(log), .choices = log_choices, .needs_restart = true},
    {"metrics_listen", "", read_listen_address, AT(metrics_listen), .needs_restart = true},
};

const size_t key_count = COUNT_OF(keys);

const struct key *key_find(struct span name)
{
    for (size_t i = 0; i < key_count; i++)
        if (span_is_nocase(name, keys[i].name))
            return &keys[i];
    return NULL;
}

/* A rough edit distance: what is left of the longer text without the shared start and end. */
static size_t difference(struct span typed, struct span key)
{
    while (typed.len && key.len && ascii_lower(typed.ptr[0]) == key.ptr[0]) {
        typed = span_skip(typed, 1);
        key = span_skip(key, 1);
    }
    while (typed.len && key.len && ascii_lower(typed.ptr[typed.len - 1]) == key.ptr[key.len - 1]) {
        typed.len--;
        key.len--;
    }
    return typed.len > key.len ? typed.len : key.len;
}

const struct key *key_suggest(struct span name)
{
    const struct key *best = NULL;
    size_t least = name.len / 2 + 2;
    for (size_t i = 0; i < key_count; i++) {
        size_t distance = difference(name, span_of(keys[i].name));
        if (distance < least && distance < name.len) {
            best = &keys[i];
            least = distance;
        }
    }
    return best;
}
