#include "extract/contacts.h"

#include "base/scan.h"
#include "mail/address.h"
#include "names/host.h"
#include "url/url.h"

/* A record holds 255 bytes, so no longer path or local part can match its URI. */
enum { MAX_DETAIL = 255 };

/* The normal form of a contact, which is what gets hashed. A key that is too long matches nothing.
 */
struct key {
    char text[HOST_SIZE + MAX_DETAIL];
    size_t len;
    bool too_long;
};

static void key_add(struct key *key, int byte)
{
    key->too_long |= key->len == sizeof key->text;
    if (!key->too_long)
        key->text[key->len++] = (char)byte;
}

static void key_add_bytes(struct key *key, struct span bytes)
{
    key->too_long |= bytes.len > sizeof key->text - key->len;
    if (key->too_long)
        return;
    memcpy(key->text + key->len, bytes.ptr, bytes.len);
    key->len += bytes.len;
}

static void key_begin(struct key *key, const char *text)
{
    key->len = strlen(text);
    key->too_long = false;
    memcpy(key->text, text, key->len);
}

/* Returns 0 only for a key that is too long. */
static uint64_t key_hash(const struct key *key)
{
    return key->too_long ? 0 : table_hash(span_make(key->text, key->len)) | 1;
}

/* At the end of a path segment: applies "." and "..", and returns true if it was one of them. */
static bool resolve_dots(struct key *key, size_t root)
{
    struct span path = span_make(key->text + root, key->len - root);
    if (span_ends_nocase(path, "/.")) {
        key->len--;
        return true;
    }
    if (!span_ends_nocase(path, "/.."))
        return false;
    path.len -= strlen("/..");
    key->len = root + (path.len ? span_find_last(path, '/') : 0) + 1;
    return true;
}

static inline scan_matches is_path_syntax(scan_bytes c)
{
    return (c == '/') | (c == '\\') | (c == '%') | (c == '?') | (c == '#');
}

static uint64_t page_hash(const char *host, struct span path)
{
    struct key key;
    key_begin(&key, host);
    size_t root = key.len;
    key_add(&key, '/');
    if (url_is_slash(span_at(path, 0)))
        path = span_skip(path, 1);
    while (path.len && path.ptr[0] != '?' && path.ptr[0] != '#' && !key.too_long) {
        struct span plain = span_first(path, scan_find(path, is_path_syntax));
        if (plain.len) {
            key_add_bytes(&key, plain);
            path = span_skip(path, plain.len);
            continue;
        }
        bool is_slash = url_is_slash(path.ptr[0]);
        int byte = span_take_byte(&path, '%');
        if (!is_slash || !resolve_dots(&key, root))
            key_add(&key, is_slash ? '/' : byte);
    }
    resolve_dots(&key, root);
    return key_hash(&key);
}

static uint64_t address_hash(struct span local, const char *host)
{
    struct key key;
    key_begin(&key, host);
    key_add(&key, '@');
    while (local.len && !key.too_long)
        key_add(&key, ascii_lower(span_take_byte(&local, '%')));
    return key_hash(&key);
}

static uint64_t phone_hash(const char *prefix, struct span digits)
{
    struct key key;
    key_begin(&key, prefix);
    key_add_bytes(&key, digits);
    return key_hash(&key);
}

static bool set_has(const struct contact_set *set, uint64_t hash)
{
    return hash && table_find(&set->table, hash_key(&hash));
}

static bool add(struct contacts *contacts, enum contact_kind kind, uint64_t hash)
{
    struct contact_set *set = &contacts->sets[kind];
    if (hash == 0 || set_has(set, hash))
        return true;
    if (set->table.count == MAX_CONTACTS) {
        set->overflowed = true;
        return true;
    }
    return table_add_new(&set->table, &contacts->arena, hash_key(&hash),
                         sizeof(struct table_entry));
}

bool contacts_add_page(struct contacts *contacts, const char *host, struct span path)
{
    return add(contacts, CONTACT_PAGE, page_hash(host, path));
}

bool contacts_add_address(struct contacts *contacts, struct span local, const char *host)
{
    return add(contacts, CONTACT_ADDRESS, address_hash(local, host));
}

bool contacts_add_phone(struct contacts *contacts, struct span number)
{
    return add(contacts, CONTACT_PHONE, phone_hash("", number));
}

/* An address_visitor's context. */
struct address_search {
    const struct contact_set *set;
    bool is_found;
};

static void search_address(void *context, struct span local, struct span domain)
{
    struct address_search *search = context;
    char host[HOST_SIZE];
    if (host_parse(domain, host) == HOST_NAME && set_has(search->set, address_hash(local, host)))
        search->is_found = true;
}

static bool has_recipient(const struct contact_set *set, struct span encoded_list)
{
    struct key list;
    key_begin(&list, "");
    while (encoded_list.len)
        key_add(&list, span_take_byte(&encoded_list, '%'));
    struct address_search search = {set, false};
    unsigned limits = 0;
    address_list_read(span_make(list.text, list.len), search_address, &search, &limits);
    return search.is_found;
}

/* `uri` is all that follows "mailto:". */
static bool has_address(const struct contact_set *set, struct span uri)
{
    bool is_found = has_recipient(set, span_cut(&uri, '?'));
    while (uri.len && !is_found) {
        struct span field = span_cut(&uri, '&');
        is_found = url_take_recipient_key(&field) && has_recipient(set, field);
    }
    return is_found;
}

/* The country codes of ITU-T E.164 that have fewer than three digits. */
static size_t country_code_length(struct span digits)
{
    static const char two_digits[] = "20 27 30 31 32 33 34 36 39 40 41 43 44 45 46 47 48 49 51 52 "
                                     "53 54 55 56 57 58 60 61 62 63 64 65 66 81 82 84 86 90 91 92 "
                                     "93 94 95 98";
    char first[sizeof "00"];
    span_copy(span_first(digits, 2), first, sizeof first);
    return first[0] == '1' || first[0] == '7' ? 1 : strstr(two_digits, first) ? 2 : 3;
}

/* A global number is also dialled with an exit code, or at home without its country code. */
static bool has_phone(const struct contact_set *set, struct span text)
{
    struct key key;
    key_begin(&key, "");
    bool is_global = false;
    for (text = span_cut(&text, ';'); text.len;) {
        int byte = span_take_byte(&text, '%');
        is_global |= byte == '+';
        if (ascii_is_digit(byte))
            key_add(&key, byte);
    }
    struct span digits = span_make(key.text, key.len);
    if (!is_global)
        return set_has(set, phone_hash("", digits));
    static const char *const exit_codes[] = {"+", "", "00", "011"};
    for (size_t i = 0; i < COUNT_OF(exit_codes); i++)
        if (set_has(set, phone_hash(exit_codes[i], digits)))
            return true;
    struct span national = span_skip(digits, country_code_length(digits));
    return set_has(set, phone_hash("", national)) || set_has(set, phone_hash("0", national));
}

static const struct contact_set *set_for(const struct contacts *contacts, const struct url *url)
{
    if (url->kind == URL_MAILTO)
        return &contacts->sets[CONTACT_ADDRESS];
    return &contacts->sets[url->kind == URL_TEL ? CONTACT_PHONE : CONTACT_PAGE];
}

bool contacts_have(const struct contacts *contacts, const char *uri)
{
    struct url url = url_split(span_of(uri), span_of(""));
    const struct contact_set *set = set_for(contacts, &url);
    if (url.kind == URL_MAILTO)
        return has_address(set, url.path);
    if (url.kind == URL_TEL)
        return has_phone(set, url.path);
    char host[HOST_SIZE];
    return url.kind == URL_WEB && host_parse(url.host, host) == HOST_NAME &&
           set_has(set, page_hash(host, url.path));
}

bool contacts_overflowed(const struct contacts *contacts, const char *uri)
{
    struct url url = url_split(span_of(uri), span_of(""));
    return set_for(contacts, &url)->overflowed;
}

void contacts_free(struct contacts *contacts)
{
    for (size_t i = 0; i < CONTACT_KINDS; i++)
        table_free(&contacts->sets[i].table);
    arena_free(&contacts->arena);
    *contacts = (struct contacts){0};
}
