# Bash completion for forsale and forsale-milter. Commands and options come from --help, and
# settings from -t, so that none of them is listed twice.
# shellcheck shell=bash

_forsale_offer() {
    mapfile -t COMPREPLY < <(compgen -W "$1" -- "${COMP_WORDS[COMP_CWORD]}")
}

_forsale_options() {
    "$@" --help 2> /dev/null | grep -E '^  -' | grep -oE '^  -[-a-zA-Z]+(, --[-a-z]+)?' | tr -d ,
    echo --help
}

_forsale_settings() {
    # The daemon is in sbin, which most users do not have in their PATH.
    PATH=$PATH:/usr/local/sbin:/usr/sbin forsale-milter -c /dev/null -t 2> /dev/null |
        sed -n 's/^\([a-z_]*\) *=.*/\1=/p'
}

# The error for an unknown flag names all that there are.
_forsale_flags() {
    "$1" report --flag '' 2>&1 | sed 's/.*choose from //; s/;.*//; s/,//g'
}

# Where this offers nothing, Bash offers file names.
_forsale() {
    local program=${1/#\~\//$HOME/} word=$2 previous=$3
    local command=("$program")
    if [[ $program != *-milter ]]; then
        if ((COMP_CWORD == 1)); then
            _forsale_offer "--help --version
                $("$program" --help 2> /dev/null | sed -n 's/^  \([a-z]*\)  .*/\1/p')"
            return
        fi
        command+=("${COMP_WORDS[1]}")
    fi
    case $previous in
    -o)
        _forsale_offer "$(_forsale_settings)"
        compopt -o nospace 2> /dev/null
        ;;
    --format) _forsale_offer 'text csv json html list rpz misp' ;;
    --flag) _forsale_offer "$(_forsale_flags "$program")" ;;
    setup) _forsale_offer "postfix $(_forsale_options "${command[@]}")" ;;
    --since | --until) _forsale_offer '1d 7d 30d' ;;
    *) [[ $word != -* ]] || _forsale_offer "$(_forsale_options "${command[@]}")" ;;
    esac
    return 0
}

complete -o default -F _forsale forsale forsale-milter
