#include "settings/fingerprint.h"

#include <assert.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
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

static uint32_t hash_of(const struct key *key, struct span value)
{
    uint32_t hash = XXH32(value.ptr, value.len, 0);
    /* A socket and the audit log change by being used. */
    if (key->needs_restart || strcmp(key->name, "audit_log") == 0)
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
                        struct buffer *kept)
{
    char running[FINGERPRINT_SIZE], *end = fingerprint;
    memcpy(running, fingerprint, sizeof running);
    for (const struct key *key = keys; key < keys + key_count; key++) {
        const struct assignment *assignment = &settings->assignments[key - keys];
        if (assignment->is_override)
            continue;
        char hash[sizeof "ffffffff"];
        snprintf(hash, sizeof hash, "%08" PRIx32, hash_of(key, buffer_span(&assignment->text)));
        struct span old = hash_in(running, key);
        if (key->needs_restart && old.len && !span_is(old, hash)) {
            buffer_printf(kept, "%s%s", kept->len ? ", " : "", key->name);
            span_copy(old, hash, sizeof hash);
        }
        end += snprintf(end, FINGERPRINT_SIZE - (size_t)(end - fingerprint), "%s=%s ", key->name,
                        hash);
        assert(end < fingerprint + FINGERPRINT_SIZE);
    }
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
