#compdef abec
_abec() {
    local -a found
    found=(${(f)"$(abec completion zsh --line "${(j: :)words[1,CURRENT-1]} $PREFIX" 2>/dev/null)"})
    compset -P '--*='
    if (( $#found )); then compadd -a found; else _files; fi
}
if [[ $funcstack[1] == _abec ]]; then _abec; else compdef _abec abec; fi
