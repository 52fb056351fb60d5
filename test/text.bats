#!/usr/bin/env bats
# Decimal text as people save it, for samples and for taps.

load helpers

# reads TEXT ROWS [OPTION]...: the text, with printf's escapes, holds these rows, with | between.
reads() {
    local rows
    rows=$(printf '%b' "$1" | sb-import --format text "${@:3}" | sb-export --format text | paste -sd'|')
    echo "$1 gave $rows"
    [[ $rows == "$2" ]]
}

# rejects TEXT PATTERN [OPTION]...
rejects() {
    printf '%b' "$1" >in.txt
    refuses 1 "$2" sb-import "${@:3}" in.txt
}

taps_of() {
    firdesign --coeffs "$@" | paste -sd' '
}

@test "taps come from an .npy array of any type, in full precision" {
    py -c 'import numpy as np
np.save("double", [0.1, -1 / 3, 1e-12])
for n, kind in enumerate([">f8", "f4", "f2", "c16", ">c8", "i1", ">i2", "i8"]):
    np.save(f"kind{n}", np.array([3, -100, 0], kind).reshape([(3,), (1, 3), (3, 1, 1)][n % 3]))
np.save("unsigned", np.array([200, 1], "u1"))
np.save("table", np.ones((2, 2)))
np.save("empty", [])
np.save("complex", [1, 1j])
np.save("nan", [1, np.nan])'
    [[ $(taps_of double.npy) == "$(taps_of - <<<'0.1 -0.3333333333333333 1e-12')" ]]
    for n in 0 1 2 3 4 5 6 7; do [[ $(taps_of - <kind$n.npy) == '3 -100 0' ]]; done
    [[ $(taps_of unsigned.npy) == '200 1' ]]
    head -c -1 double.npy >cut.npy
    refuses 1 'cut.npy: it ends after 2 of 3' firdesign --coeffs cut.npy
    refuses 1 'table.npy: .*several rows' firdesign --coeffs table.npy
    refuses 1 'empty.npy: .*0 numbers' firdesign --coeffs empty.npy
    refuses 1 'index 1: a tap is complex' firdesign --coeffs complex.npy
    refuses 1 'index 1: .*infinite' firdesign --coeffs nan.npy
}

@test "encodings, marks and line ends make no difference" {
    for encoding in UTF-8 UTF-16LE UTF-16BE; do
        for mark in '' '\xef\xbb\xbf'; do
            for end in '\n' '\r\n' '\r'; do
                printf '%b' "${mark}0.5 1$end\xe2\x88\x920.25\xc2\xa02" | iconv -f UTF-8 -t $encoding >in.txt
                [[ $(sb-import in.txt | sb-export --format text) == $'0.5 1\n-0.25 2' ]]
            done
        done
    done
    reads '# 20 \xb0C, caf\xe9\n1\n2\n\x1a' '1|2'
}

@test "separators, quotes, titles and comments" {
    reads '1,2\n3,-4\n' '1 2|3 -4'
    reads '1.5;2;\n;;\n3;4;\n' '1.5 2|3 4'
    reads ' 1\t 2\n\n3\t4' '1 2|3 4'
    reads '"1.5","2"\n"3","4"\n' '1.5 2|3 4'
    reads 'Scope capture (CH1)\nsep=,\nRate,1e6\nx,y\n-,[V]\n1,2\n3,4\n' '1 2|3 4'
    reads '% a\n1 # b\n// c\n-- d\n/* e\n9 */ 2\n' '1|2'
    reads '+1e2 .5 5. 1.0D-0 -inf\n1 2 3 4 NaN' '100 0.5 5 1 -inf|1 2 3 4 nan' --quiet
}

@test "arrays of MATLAB, NumPy and C" {
    reads 'h = [1, 2, 3, 4, ...\n  5];\n' '1|2|3|4|5'
    reads 'x = [1 2; 3 4]' '1 2|3 4'
    reads '[1. 2. 3.\n 4.]' '1|2|3|4'
    reads 'array([[1., 2.],\n       [3., 4.]], dtype=float32)' '1 2|3 4'
    reads '[np.float64(0.5), np.float64(-1.0)]' '0.5|-1'
    reads 'static const float h[2] = {\n0.5f, -1.0f,\n};' '0.5|-1'
}

@test "complex spellings" {
    reads '1+2i\n3 - 4i\n5\n-6j\n' '1 2|3 -4|5 0|0 -6'
    reads ' (1e+00+2e+00j)  (3-4j)\n (5+6j) (7+8j)\n' '1 2 3 -4|5 6 7 8'
    reads '[1. +2.j 3.5-4.j]' '1 2|3.5 -4'
    printf '1+2j\n' | sb-import --format text | info '.complex and .inputs == 1 and .samples == 1'
}

@test "columns become inputs or channels, and one row is a series" {
    printf '1 2 3 4\n5 6 7 8\n' >in.txt
    sb-import in.txt | info '.inputs == 4 and .channels == 1 and .samples == 2'
    sb-import --complex in.txt | info '.inputs == 2 and .complex'
    sb-import --inputs 2 in.txt | info '.inputs == 2 and .channels == 2'
    reads '1, 2, 3, 4\n' '1|2|3|4'
    reads '1, 2, 3, 4\n' '1 2|3 4' --complex
    reads '1, 2, 3, 4\n' '1 2 3 4' --channels 4
    reads 'a,b\n1,2\n' '1 2'
    seq -s, 300000 | sb-import --bits 20 | sb-export --codes --format text | cmp - <(seq 300000)
    sb-import --format text </dev/null | info '.samples == 0'
}

@test "decimal commas are read right, or refused by name" {
    reads '0,5;1\n2;-1,25\n' '0.5 1|2 -1.25'
    reads '1\t0,5\n2\t1,5\n' '1 0.5|2 1.5'
    reads '"0,5","1,5"\n"2","3"\n' '0.5 1.5|2 3'
    reads '1\n0,5\n0,0625\n' '1|0.5|0.0625'
    reads '1,5\n2,5\n' '1.5|2.5' --decimal-comma
    reads '1,5\n2,5\n' '1 5|2 5' --complex
    rejects '1,5\n2,5\n' "line 1: '1,5' may or may not have a decimal comma"
    rejects '"1,234"\n"2,345"\n' 'decimal comma'
    rejects '1,300\t7\n-2,000\t0\n' 'decimal comma'
    rejects '0,5;1\n1.5;2\n' 'line 2: .*decimal commas'
    rejects '1.234,5;1\n' 'decimal commas'
}

@test "bad text is refused with its file and line" {
    rejects '1\n2\nthree\n' "in.txt, line 3: 'three' is not a number"
    rejects '1\n#N/A\n' "line 2: '#N/A' is not a number"
    rejects 'a,b\nn/a,1\n2,3\n' 'line 2: .*a title or a damaged row'
    rejects '1\n(2)\n' 'line 2: .*parentheses'
    rejects '1\n1e999\n' 'line 2'
    rejects '1\n1e99\n' 'line 2: .*float32'
    rejects '1 2\n3\n4 5\n' 'line 2: this row has a length of 1'
    rejects '1 2\n3 4\n5 6 7 8\n' 'line 3: this row has a length of 4'
    rejects '1 2 3\n4 5 6\n' 'line 1: a row of 3 numbers' --complex
    rejects '1.0,,3\n' 'line 1: a field is empty'
    rejects '[1. 2. 3. ... 7. 8. 9.]' 'left out'
    rejects '[1. 2. 3. ...\n 7. 8. 9.]' 'left out'
    rejects '[1, 2,\n3' 'never closed'
    rejects '1\n/* 2\n3\n' 'line 2: this comment never ends'
    rejects '1.0e-03 *\n1 2\n' 'MATLAB'
    rejects 'hello\n' 'no samples'
    rejects '1\n\x01\x02\n' 'binary'
    rejects '127\n128\n' 'line 2: 128 does not fit in 8 bits' --bits 8
    rejects '1\n0.5\n' 'line 2: 0.5 is not a code' --bits 8
}

@test "the rows before a bad one are passed on" {
    run -1 --separate-stderr bash -c "printf '1\n2\n?\n' | sb-import --format text | sb-export --format text"
    [[ $output == $'1\n2' ]]
}

@test "64-bit codes and floats are exact both ways" {
    printf '%s\n' 9223372036854775807 -9223372036854775808 9007199254740993 >in.txt
    sb-import --bits 64 in.txt | sb-export --codes --format text | cmp - in.txt
    rejects '9223372036854775808\n' 'not a code' --bits 64
    wg --rate 1k --complex --inputs 3 --noise 1e-3 --samples 501 -o in.sbs
    for form in text csv; do
        sb-export --format $form in.sbs | sb-import --format $form --complex --rate 1k | sb-diff in.sbs -
    done
}

@test "NumPy reads our text and CSV, and we read its" {
    wg --rate 1k --inputs 2 --noise 0.1 --samples 77 -o in.sbs
    sb-export -o in.npy in.sbs
    sb-export -o in.txt in.sbs
    sb-import --input-names '=SUM(A1),"Y"' in.sbs | sb-export --columns time -o in.csv
    [[ $(head -1 in.csv) == 'time,in0 _SUM(A1),in1 _Y_' ]]
    py - <<'PY'
import numpy as np
x = np.load("in.npy")[:, :, 0]
table = np.loadtxt("in.csv", delimiter=",", skiprows=1)
assert (np.loadtxt("in.txt", dtype="f4") == x).all() and (table[:, 1:].astype("f4") == x).all()
assert (table[:, 0] == np.arange(77) / 1000).all()
np.savetxt("complex.txt", x[:, 0] + 1j * x[:, 1], header="saved")
np.set_printoptions(floatmode="unique")
open("printed.txt", "w").write(str(x[:, 0] + 1j * x[:, 1]))
open("repr.txt", "w").write(repr(x))
PY
    for file in complex printed repr; do
        sb-import $file.txt | sb-export --format text | cmp - in.txt
    done
}

@test "live text is passed on before its end" {
    mkfifo rows back
    sb-import --format text --inputs 2 <rows | sb-export --format text >back &
    exec 7>rows 8<back
    for row in '1 2' '3 4' '5 6'; do
        echo "$row" >&7
        read -r -t 20 answer <&8
        [[ $answer == "$row" ]]
    done
    exec 7>&-
    wait $!
}

@test "taps are one row or one column of real numbers" {
    for text in '0.25\n0.5\n-0.125' 'taps\r\n0.25, 0.5, -0.125\r\n' '0,25\n0,5\n-0,125\n' 'b = [0.25;0.5;-0.125];'; do
        printf '%b' "$text" >taps.txt
        [[ $(taps_of taps.txt) == '0.25 0.5 -0.125' ]]
    done
    for case in '0 0.5\n1 0.25:several rows' '0,5\n1,5:decimal comma' '1\nnan:line 2' '1+2i:complex' '# none:no numbers'; do
        printf '%b' "${case%:*}" >taps.txt
        run ! firdesign --coeffs taps.txt
        [[ $output == *"${case#*:}"* ]]
    done
}

@test "an empty cell between tabs is refused, and tabs that line numbers up are not" {
    rejects '1\t\t3\n4\t5\t\n' 'line 2: a field is empty'
    rejects 'x\ty\n1\t\n\t2\n3\t\n' 'line 3: a field is empty'
    rejects '\t1\n2\t\n' 'line 2: a field is empty'
    reads '1\t\t2\n1000000000\t3\n4\t\t5\n' '1 2|1e+09 3|4 5'
    reads '\t1\t2\t\n\t3\t4\t\n' '1 2|3 4'
}

@test "NumPy's arrays may name their type" {
    reads 'array([0.25, 0.5 , 0.25], dtype=float32)\n' '0.25|0.5|0.25'
    reads 'np.array([1, 2], dtype=np.int16)\n' '1|2'
    reads 'h = np.array([1, 2], dtype="f4")\n' '1|2'
}
