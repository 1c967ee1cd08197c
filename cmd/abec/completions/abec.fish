function __abec_complete
    set -l flag (string match -r -- '^--[^=]*=' (commandline -ct))
    for word in (abec completion fish --line (commandline -cp | string collect) --whole (commandline -p | string collect) 2>/dev/null)
        printf '%s\n' "$flag$word"
    end
end
complete -c abec -n 'count (__abec_complete) >/dev/null' -f -a '(__abec_complete)'
