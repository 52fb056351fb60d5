# Text from a user or a file stays text in all that we write.
# shellcheck disable=SC2016 # nothing in these labels may be expanded

load capped

LABEL=$'a "b" \'c\' <d>&amp; $(touch run) `touch run` %s%n \\x0a\r\nrate=1\nchecksum=0\nNBIT 2\nEND\n*/ ('

hostile() {
    wg --rate 1k --inputs 2 --bits 8 --noise 0.1 --samples 256 -o plain.sbs
    sb-import --label "$LABEL" --input-names "$LABEL,=1+1" plain.sbs -o in.sbs
}

teardown() {
    [[ ! -e run ]]
}

@test "a label comes through headers, filters and JSON unchanged" {
    hostile
    [[ $(grep -ac '^rate=' in.sbs) == 1 && $(grep -ac '^checksum=' in.sbs) == 1 ]]
    ospfb --size 4 in.sbs | sb-merge - <(ospfb --size 4 in.sbs) | detect | sb-info --json >report
    jq -e --arg text "$LABEL" '.keys.label == $text and .rate == 250' report
    sb-stats --json in.sbs | jq -e .
    wg --samples 1 --label "$LABEL" --status status >/dev/null
    jq -e --arg text "$LABEL" '.settings.label == $text' status
    [[ $(wc -l <status) == 1 ]]
}

@test "a label adds no line to a report or a remark" {
    hostile
    sb-import --label x --input-names x,y plain.sbs -o mild.sbs
    for command in sb-info sb-stats 'pick --explain -o /dev/null' 'sb-diff plain.sbs' \
        'sb-plot --layout panels'; do
        $command in.sbs >hostile.txt 2>&1
        [[ $($command mild.sbs 2>&1 | wc -l) == "$(wc -l <hostile.txt)" ]]
        run -1 grep '[[:cntrl:]]' hostile.txt
    done
    refuses 1 'cannot read' pick "$LABEL"
    refuses 2 'window' pfs --size 4 --window "$LABEL" in.sbs
}

@test "a label changes nothing else in another format's header" {
    hostile
    for stream in plain in; do
        fft --size 4 $stream.sbs | detect -o $stream-power.sbs
    done
    for case in wav flac sigmf dada npy text csv 'fil -power' 'dada -power' 'csv -power'; do
        read -r format kind <<<"$case"
        for stream in plain in; do
            sb-export --format "$format" "$stream$kind.sbs" | sb-import --format "$format" -o $stream-back.sbs
            sb-info --json $stream-back.sbs | jq 'del(.keys)' >$stream.json
        done
        echo "$case"
        sb-diff plain-back.sbs in-back.sbs
        diff plain.json in.json
    done
}

@test "CSV keeps its columns, and no title is a formula" {
    hostile
    sb-export in.sbs -o out.csv
    py -c 'import csv
titles, *rows = csv.reader(open("out.csv", newline=""))
assert len(rows) == 256 and {len(row) for row in rows} == {len(titles)}, titles
assert not any(title.startswith(tuple("=+-@")) for title in titles), titles'
}

@test "a stream's label and its file's name stay text in a plot" {
    hostile
    cp in.sbs "${LABEL//\//}"
    for mode in --time --waterfall --histogram; do
        for ending in png pdf svg; do
            sb-plot $mode "${LABEL//\//}" -o plot.$ending
        done
        py -c 'import xml.etree.ElementTree as tree
svg = tree.parse("plot.svg")
assert svg.find(".//{*}d") is None
assert "<d>&amp; $(touch run)" in svg.findtext("{*}title") + svg.findtext("{*}desc")'
    done
}

@test "neither SigMF metadata nor an archive can lead outside its folder" {
    mkdir inner
    wg --samples 4 --dc 0.5 | sb-export -o secret.sigmf-meta
    ln -s .. inner/up
    for dataset in up/secret.sigmf-data ./../secret.sigmf-data "$PWD/secret.sigmf-data" /dev/zero; do
        jq --arg name "$dataset" '.global["core:dataset"] = $name' secret.sigmf-meta >inner/a.sigmf-meta
        refuses 1 'outside the folder' sb-import inner/a.sigmf-meta
        tar -C inner -cf inner/a.sigmf a.sigmf-meta
        refuses 1 . sb-import inner/a.sigmf
    done
    # A link among an archive's members is not followed either.
    cp secret.sigmf-meta inner/b.sigmf-meta
    ln -s "$PWD/secret.sigmf-data" inner/b.sigmf-data
    tar -C inner -cf inner/b.sigmf b.sigmf-meta b.sigmf-data
    refuses 1 . sb-import inner/b.sigmf
}
