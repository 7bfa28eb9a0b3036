"""The same blocklists for both scorers, as a site with a key would have them."""

SPAMASSASSIN_LISTS = "uridnsbl_skip_domain exempt.example\n" + "".join(
    f"{kind} LIST_{name} {zone}.example. A {code}\nscore LIST_{name} {score}\n"
    f"body LIST_{name} eval:check_uridnsbl('LIST_{name}')\ntflags LIST_{name} net {flags}\n"
    for kind, name, zone, code, score, flags in [
        ("urirhssub", "PHISH", "key.codes", "127.0.1.4", 3, "notrim"),
        ("urirhssub", "ERROR", "key.codes", "127.0.1.200", 0.001, "notrim"),
        ("urirhssub", "BLACK", "bits", "2", 3, ""), ("urirhssub", "BLOCKED", "bits", "1", 1, ""),
        ("urirhsbl", "ANY", "any", "", 3, ""), ("urirhsbl", "WHITE", "white", "", -1, "nice"),
        ("urirhsbl", "OFF", "off", "", 0, "")])
RSPAMD_LISTS = """
rbl {
  url_whitelist = ["exempt.example"];
  rbls {
    codes { rbl = "key.codes.example"; checks = ["urls"]; url_full_hostname = true;
            returncodes { LIST_PHISH = ["127.0.1.4"]; LIST_ERROR = "127.0.1.200"; } }
    bits { rbl = "bits.example"; checks = ["urls"];
           returnbits { LIST_BLACK = 2; LIST_BLOCKED = 1; } }
    list_any { rbl = "any.example"; urls = true; }
    list_white { rbl = "white.example"; checks = ["urls"]; is_whitelist = true; }
    list_off { rbl = "off.example"; checks = ["urls"]; enabled = false; }
    list_unscored { rbl = "unscored.example"; checks = ["urls"]; }
    list_clients { rbl = "clients.example"; checks = ["from"]; }
  }
}
group "lists" { symbols {
  LIST_PHISH { weight = 3; } LIST_BLACK { weight = 3; } LIST_ANY { weight = 3; }
  LIST_BLOCKED { weight = 1; } LIST_WHITE { weight = -1; } LIST_OFF { weight = 3; }
  LIST_CLIENTS { weight = 3; }
} }
"""
