#compdef abec
_abec() {
    local -a found
    found=(${(f)"$(abec completion zsh --line "${(j: :)words[1,CURRENT-1]} $PREFIX" --whole "${(j: :)words}" 2>/dev/null)"})
    compset -P '--*='
    if (( $#found )); then compadd -a found; else _files; fi
}
if [[ $funcstack[1] == _abec ]]; then
    _abec
else
    # A fresh zsh has no completion system until compinit has run.
    (( $+functions[compdef] )) || { autoload -Uz compinit && compinit -i }
    compdef _abec abec
fi
