# Sets IMAP keywords by the headers of forsale-milter, and moves no mail. Have Dovecot run it before
# the users' own scripts, as docs/rules.md describes, and compile it with sievec.
#
# When you add a test: put [[:space:]] before a parameter's name, and stay inside its quotes with
# [^"]*. A domain's holder can write neither white space nor a quote.

require ["imap4flags", "regex"];

# A listing alone is no sign of abuse. The keyword only lets a reader search for such mail.
if header :matches "X-For-Sale-Status" "yes;*" {
    addflag "ForSale";
}

# The message offers a listed domain to its reader.
if header :regex "X-For-Sale-Status" "[[:space:]]flags=\"[^\"]*pitch" {
    addflag "Pitch";
}

# Sent from a listed lookalike, or with a masked link to one.
if header :regex "X-For-Sale" [
    "[[:space:]]roles=\"[^\"]*(envelope|from|sender|reply-to)[^\"]*\";[[:space:]]+flags=\"[^\"]*lookalike",
    "[[:space:]]flags=\"[^\"]*masked[^\"]*lookalike"
] {
    addflag "Lure";
}

# Sent from a lookalike that is not for sale, which may be an honest namesake.
if header :regex "X-For-Sale-Lookalike" "[[:space:]]roles=\"[^\"]*(envelope|from|sender|reply-to)" {
    addflag "Lookalike";
}
