load helpers
load files

setup_file() {
    make_files sigmf
}

# The pair gives the values that the model saved.
pair_holds() {
    sb-import "$1" | sb-export --format raw | cmp - "${1%-*}-meta.values"
}

@test "every kind of datatype is read, by either name of the pair" {
    for file in "$MADE"/type-*.sigmf-{meta,data}; do
        pair_holds "$file"
    done
    sb-import "$MADE/type-cu8.sigmf-meta" | info '.inputs == 3 and .complex and .rate == 1000'
}

@test "a jump in count or time is a gap, and a new frequency is a segment" {
    for name in counted timed; do
        pair_holds "$MADE/$name.sigmf-meta"
        sb-import "$MADE/$name.sigmf-meta" | info '.gaps == 1 and .samples == 300 and
            .frequencies == [1e8] and .epoch == "2020-01-01T00:00:00Z" and .offset == 0.25'
    done
    sb-import "$MADE/retuned.sigmf-meta" | sb-export -o out.sigmf-meta
    cmp out.sigmf-data "$MADE/retuned.sigmf-data"
    jq -e '[.captures[] | .["core:sample_start", "core:frequency", "core:datetime"]] ==
        [0, 1e8, "2020-01-01T00:00:00.25Z", 100, 2e8, "2020-01-01T00:00:00.35Z"]' out.sigmf-meta
}

@test "a dataset may have another name, headers and a trailer" {
    pair_holds "$MADE/wrapped.sigmf-meta"
}

@test "archives are read with the data first and long names" {
    holds "$MADE/pax.sigmf"
    holds "$MADE/gnu.sigmf"
    tar -C "$MADE" -cf two.sigmf {timed,counted}.sigmf-{meta,data}
    refuses 1 'holds 2 recordings' sb-import two.sigmf
}

@test "short data give their whole steps" {
    cp "$MADE"/type-ci32_le.sigmf-* .
    tar -cf whole.sigmf type-ci32_le.sigmf-{meta,data}
    cp type-ci32_le.sigmf-meta.values whole.sigmf.values
    cut_short whole.sigmf $((1536 + 24 * 50)) 50
    truncate -s $((24 * 50 + 1)) type-ci32_le.sigmf-data
    refuses 1 'cut short after 50 whole steps' sb-import type-ci32_le.sigmf-meta
}

@test "metadata cannot lead outside their folder" {
    mkdir inner
    echo secret >outside
    ln -s ../outside inner/link
    for dataset in ../outside "$PWD/outside" link ..; do
        jq --arg name "$dataset" '.global["core:dataset"] = $name' "$MADE/timed.sigmf-meta" >inner/a.sigmf-meta
        refuses 1 'outside the folder' sb-import inner/a.sigmf-meta
    done
    cp "$MADE/timed.sigmf-meta" inner/b.sigmf-meta
    ln -s ../outside inner/b.sigmf-data
    refuses 1 'outside the folder' sb-import inner/b.sigmf-meta
}

@test "bad metadata get one line" {
    touch a.sigmf-data
    spoil() {
        jq "$1" "$MADE/timed.sigmf-meta" >a.sigmf-meta
        refuses 1 "$2" sb-import a.sigmf-meta
    }
    spoil '.global["core:datatype"] = "cf16_le"' 'not a SigMF type'
    spoil '.global["core:sample_rate"] = 0' 'give --rate'
    spoil '.global["core:num_channels"] = 1e15' 'cannot have'
    spoil '.captures[1]["core:sample_start"] = -1' 'not a count'
    spoil '.captures |= reverse' 'sort them'
    spoil '.global["core:extensions"] = [{name: "zip", optional: false}]' "extension 'zip'"
    echo '{' >a.sigmf-meta
    refuses 1 'not JSON' sb-import a.sigmf-meta
}

@test "a stream comes back whole from a pair or an archive, with its gap of 10^12 steps" {
    wg --rate 2G/9 --complex --inputs 2 --freq 1420M --sideband lsb --start 2021-03-04T05:06:07.5 \
        --label sky --noise 0.2 --bits 16 --samples 1000000002000 --gap 1000:1e12 -o in.sbs
    sb-export --format sigmf in.sbs -o pair
    sb-import pair.sigmf-meta | cmp - in.sbs
    sb-export --format sigmf in.sbs | sb-import | cmp - in.sbs
    sb-export in.sbs -o one.sigmf
    tar -xf one.sigmf
    cmp one/one.sigmf-data pair.sigmf-data
}

@test "a failed pipeline leaves no pair, and an archive that says so" {
    wg --samples 100 | head -c -1 >short.sbs
    run -1 sb-export short.sbs -o out.sigmf-meta
    [[ ! -e out.sigmf-meta && ! -e out.sigmf-data && -s out.sigmf-data.partial ]]
    refuses 1 'pipeline that wrote it failed' sb-import < <(sb-export --format sigmf short.sbs 2>/dev/null)
}
