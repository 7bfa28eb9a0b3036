# Sorts mail by the headers of forsale-milter. Have Dovecot run it before the users' own scripts,
# as docs/rules.md describes, and compile it with sievec.
#
# When you add a test: put [[:space:]] before a parameter's name, and stay inside its quotes with
# [^"]*. A domain's holder can write neither white space nor a quote.

require ["fileinto", "imap4flags", "mailbox", "regex"];

# A listing alone is no sign of abuse. The keyword only lets a reader search for such mail.
if header :matches "X-For-Sale-Status" "yes;*" {
    addflag "ForSale";
}

# A lookalike that is not for sale may be an honest namesake, so its mail only gets a keyword.
if header :regex "X-For-Sale-Lookalike" "[[:space:]]roles=\"[^\"]*(envelope|from|sender|reply-to)" {
    addflag "Lookalike";
}

# A lure: sent from a listed lookalike, or with a masked link to one.
if header :regex "X-For-Sale" [
    "[[:space:]]roles=\"[^\"]*(envelope|from|sender|reply-to)[^\"]*\";[[:space:]]+flags=\"[^\"]*lookalike",
    "[[:space:]]flags=\"[^\"]*masked[^\"]*lookalike"
] {
    fileinto :create "Junk";
    stop;
}

# A pitch: the message offers a listed domain to its reader.
if header :regex "X-For-Sale-Status" "[[:space:]]flags=\"[^\"]*pitch" {
    fileinto :create "Domain offers";
    stop;
}
