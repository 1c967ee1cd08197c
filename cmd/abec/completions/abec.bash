_abec() {
    local IFS=$'\n'
    COMPREPLY=($("$1" completion bash --line "${COMP_LINE:0:COMP_POINT}" --whole "$COMP_LINE" 2>/dev/null))
}
complete -o default -F _abec abec
