#include "settings/fingerprint.h"

#include <inttypes.h>
#include <limits.h>
#include <sys/stat.h>
#include <xxhash.h>

#include "base/list_file.h"
#include "settings/keys.h"

/* Returns the key's hash, which is empty if the fingerprint has none. */
static struct span hash_in(const char *fingerprint, const struct key *key)
{
    for (struct span rest = span_of(fingerprint); rest.len;) {
        struct span word = span_cut(&rest, ' ');
        if (span_is(span_cut(&word, '='), key->name))
            return word;
    }
    return span_of("");
}

static bool is_overridden(const struct settings_source *source, const struct key *key)
{
    for (size_t i = 0; i < source->override_count; i++) {
        struct span assignment = span_of(source->overrides[i]);
        if (key_find(span_trim(span_cut(&assignment, '='))) == key)
            return true;
    }
    return false;
}

static uint32_t hash_of(const struct key *key, struct span value)
{
    uint32_t hash = XXH32(value.ptr, value.len, 0);
    if (strcmp(key->name, "audit_log") == 0)
        return hash;
    for (struct span item; list_next_item(&value, &item);) {
        char path[PATH_MAX];
        struct stat file;
        /* A colon starts the name of a table's column. */
        if (span_starts(item, "/") && span_copy(span_cut(&item, ':'), path, sizeof path) &&
            stat(path, &file) == 0) {
            const int64_t state[] = {file.st_mtim.tv_sec, file.st_mtim.tv_nsec, file.st_size};
            hash = XXH32(state, sizeof state, hash);
        }
    }
    return hash;
}

void fingerprint_update(char fingerprint[FINGERPRINT_SIZE], const struct settings *settings,
                        const struct settings_source *source)
{
    struct buffer printed = {0}, words = {0};
    settings_print(settings, &printed);
    for (struct span rest = buffer_span(&printed); rest.len;) {
        struct span value = span_cut(&rest, '\n');
        const struct key *key = key_find(span_trim(span_cut(&value, '=')));
        if (!key || is_overridden(source, key))
            continue;
        struct span old = hash_in(fingerprint, key);
        if (key->needs_restart && old.len)
            buffer_printf(&words, "%s=%.*s ", key->name, SPAN_ARGS(old));
        else
            buffer_printf(&words, "%s=%08" PRIx32 " ", key->name, hash_of(key, value));
    }
    span_copy(printed.failed || words.failed ? span_of("") : buffer_span(&words), fingerprint,
              FINGERPRINT_SIZE);
    buffer_free(&printed);
    buffer_free(&words);
}

bool fingerprint_compare(const char *running, const char *wanted, struct buffer *names)
{
    bool needs_restart = false;
    for (const struct key *key = keys; key < keys + key_count; key++) {
        struct span old = hash_in(running, key), fresh = hash_in(wanted, key);
        if (!old.len || !fresh.len || span_equal(old, fresh))
            continue;
        buffer_printf(names, "%s%s", names->len ? ", " : "", key->name);
        needs_restart |= key->needs_restart;
    }
    return needs_restart;
}
