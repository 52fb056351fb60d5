// Drives the filter from stimulus.hex, compares it with expected.hex, and writes every cycle of
// its output to dump.txt.
module fir_bench;
    parameter CYCLES = 1;  // words in stimulus.hex
    parameter SAMPLES = 1;  // words in expected.hex

    reg [12:0] stimulus[0:CYCLES-1];  // {valid, data}
    reg signed [13:0] expected[0:SAMPLES-1];

    reg clk = 0, reset = 1, in_valid = 0;
    reg signed [11:0] in_data;
    wire out_valid;
    wire signed [13:0] out_data;
    fir filter (.*);

    always #5 clk = !clk;

    integer dump, cycle, seen = 0;
    initial begin
        $readmemh("stimulus.hex", stimulus);
        $readmemh("expected.hex", expected);
        dump = $fopen("dump.txt", "w");
        @(negedge clk) reset = 0;
        for (cycle = 0; cycle < CYCLES; cycle = cycle + 1) begin
            // Unknown data on an invalid cycle would spread if the filter used them.
            in_valid = stimulus[cycle][12];
            in_data  = in_valid ? stimulus[cycle][11:0] : 'x;
            @(negedge clk) $fdisplay(dump, "%b %d", out_valid, out_data);
            if (out_valid && out_data !== expected[seen])
                $fatal(1, "sample %0d is %0d, not %0d", seen, out_data, expected[seen]);
            seen = seen + out_valid;
        end
        if (seen !== SAMPLES) $fatal(1, "%0d samples came out, not %0d", seen, SAMPLES);
        $display("all %0d samples match", seen);
        $fclose(dump);
        $finish(0);
    end
endmodule
