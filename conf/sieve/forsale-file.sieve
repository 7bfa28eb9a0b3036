# Files lures and pitches by the headers of forsale-milter. Have Dovecot run it after the users' own
# scripts, so that it sees only mail that they left in the inbox. It creates no folder, because a
# new one would be unsubscribed and many clients would hide it. docs/rules.md has the settings.

require ["fileinto", "imap4flags", "mailbox", "regex"];

# The scanner's verdict stands, even if the script that files spam runs after this one.
if anyof (header :matches ["X-Spam-Flag", "X-Spam-Status", "X-Spam"] "yes*",
          header :is "X-Rspamd-Action" ["add header", "rewrite subject"]) {
    stop;
}

# A lure: sent from a listed lookalike, or with a masked link to one.
if header :regex "X-For-Sale" [
    "[[:space:]]roles=\"[^\"]*(envelope|from|sender|reply-to)[^\"]*\";[[:space:]]+flags=\"[^\"]*lookalike",
    "[[:space:]]flags=\"[^\"]*masked[^\"]*lookalike"
] {
    if mailboxexists "Junk" {
        fileinto "Junk";
    }
} elsif allof (header :regex "X-For-Sale-Status" "[[:space:]]flags=\"[^\"]*pitch",
               mailboxexists "Domain offers") {
    fileinto "Domain offers";
}
