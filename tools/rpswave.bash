# shellcheck shell=bash
# Completion for rpswave. The words come from its own help, so they cannot fall behind.

_rpswave() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words=
    case $previous in
    --window) words="hann rectangular" ;;
    --engine) words="auto circuit bits lanes pairs direct" ;;
    --estimator) words="refined plain" ;;
    --criterion) words="peak quality length" ;;
    --table) words="summary spectrum mustar find trajectory series extinction structure correlation spirals profile spread distribution limit" ;;
    --kind) words="spectrum spectra temporal trajectory phase grid capacity sweep series extinction structure spirals window crossing regimes profile spreading distribution" ;;
    --observables) words="spectrum modes structure series extinction spirals profile distribution" ;;
    --log) words="x y xy none" ;;
    *)
        if ((COMP_CWORD == 1)); then
            words="$("$1" --help | sed -n 's/^  \([a-z]*\) .*/\1/p') --help --version"
        elif [[ $current == -* ]]; then
            words=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null |
                sed -n 's/^  \(-. \[ \)\{0,1\}\(--[a-z-]*\).*/\2/p')
        fi
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _rpswave rpswave
