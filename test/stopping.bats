# Ctrl-C, SIGTERM and a hang-up leave a recording that can be used.

load capped

# start PIPELINE: runs it in a process group of its own, as a terminal would. Its tools' statuses go
# to the file `statuses`, and their remarks to `said`.
start() {
    rm -f statuses out.sbs*
    # shellcheck disable=SC2016 # the inner shell expands it
    setsid env --default-signal bash -c \
        "trap : INT TERM HUP; $1"'; echo "${PIPESTATUS[*]}" >statuses' 2>said 3>&- &
    GROUP=$!
}

# stop SIGNAL STATUSES: signals the whole group, whose tools then end so. Not through timeout(1):
# the SIGCONT that it adds can hang LeakSanitizer in a tool that is already leaving.
stop() {
    kill "-$1" -- "-$GROUP"
    wait "$GROUP"
    GROUP=
    cat said statuses
    [[ $(<statuses) =~ ^$2$ ]]
}

teardown() {
    [[ -z ${GROUP:-} ]] || kill -KILL -- "-$GROUP"
}

LIVE='wg --rate 100k --noise 1'
BANK='pfs --size 16 --threads 2 | fft'

@test "an endless wg ends properly on a signal, and --realtime holds it back" {
    start 'wg --rate 100 --realtime >out.sbs'
    eventually has_bytes 300 out.sbs
    stop TERM 0
    info '.complete and .samples < 10000' out.sbs
    wg --noise 1 | pick --samples 10 | info '.samples == 10'
}

@test "a wg of a given length that is interrupted does not look finished" {
    start 'wg --rate 100 --realtime --duration 1000 >out.sbs'
    eventually has_bytes 300 out.sbs
    stop TERM 143
    run -1 sb-info out.sbs
}

@test "a second signal that comes at once is taken for an echo" {
    start "$LIVE --realtime -o out.sbs"
    eventually has_bytes 1000 out.sbs.partial
    # Two of a kind would merge while they wait.
    for signal in STOP TERM INT; do kill -$signal -- "-$GROUP"; done
    stop CONT 0
    info .complete out.sbs
}

@test "a live pipeline finishes whole" {
    for signal in INT TERM HUP; do
        start "$LIVE --realtime | $BANK -o out.sbs"
        eventually has_bytes 20000 out.sbs.partial
        stop $signal '0 0 0'
        info .complete out.sbs
        starts_as <(eval "$LIVE | $BANK") out.sbs 200
        [[ ! -s said && ! -e out.sbs.partial ]]
    done
}

@test "so does a fused one, and one that writes another format" {
    start "subband run '$LIVE --realtime | pfs --size 16 | fft' -o out.sbs"
    eventually has_bytes 20000 out.sbs.partial
    stop INT 0
    info .complete out.sbs
    starts_as <(eval "$LIVE | $BANK") out.sbs 200

    for format in wav npy; do
        start "$LIVE --realtime | sb-export -o out.$format"
        eventually has_bytes 20000 out.$format.partial
        stop TERM '0 0'
        sb-import out.$format -o out.sbs
        starts_as <($LIVE) out.sbs 4000
    done
}

@test "a job that had an end of its own is incomplete, and says where its output is" {
    start "$LIVE --realtime --duration 1000 | $BANK -o out.sbs"
    eventually has_bytes 20000 out.sbs.partial
    stop INT '130 130 130'
    grep 'fft: .*partial output is in out.sbs.partial' said
    [[ ! -e out.sbs ]]
    refuses 1 'cut short' sb-info out.sbs.partial
    starts_as <(eval "$LIVE | $BANK") out.sbs.partial 200
}

@test "a recording of another program's samples is kept, up to its last whole one" {
    $LIVE --samples 10000 | sb-export --format raw >in.raw
    # The program dies of the signal in the middle of a number.
    start "{ cat in.raw; printf xy; exec sleep 99; } | sb-import --format raw | pick -o out.sbs"
    eventually has_bytes 40000 out.sbs.partial
    stop INT '130 130 130'
    starts_as <($LIVE) out.sbs.partial 10000

    start "{ cat in.raw; exec sleep 99; } | sb-import --format raw | pick -o out.sbs"
    eventually has_bytes 40000 out.sbs.partial
    stop INT '130 0 0'
    $LIVE --samples 10000 | sb-diff - out.sbs
}

@test "a tool stops in good order when its input is silent, or its reader is stuck" {
    mkfifo silent stuck
    exec 5<>silent 6<>stuck
    $LIVE --samples 10000 | head -c -64 >&5
    start "pick silent -o out.sbs & wg --inputs 65536 --complex --bits 64 >stuck; wait \$!"
    eventually has_bytes 40000 out.sbs.partial
    # One step is more than a pipe holds, so a writer that has begun on it cannot finish.
    head -c 1000 <&6 >/dev/null
    stop TERM 143
    grep 'pick: interrupted before the end of silent; the partial output is in' said
    grep 'wg: interrupted while writing standard output' said
    starts_as <($LIVE) out.sbs.partial 10000
}

@test "a hang-up is ignored under nohup" {
    start "nohup $LIVE --realtime -o out.sbs"
    eventually has_bytes 1000 out.sbs.partial
    kill -HUP -- "-$GROUP"
    eventually has_bytes $(($(wc -c <out.sbs.partial) + 50000)) out.sbs.partial
    stop TERM 0
    info .complete out.sbs
}
