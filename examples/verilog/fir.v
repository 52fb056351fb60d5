// A transposed FIR filter with the arithmetic of `fir --bits`: the exact sum, rounded once to
// nearest even, then saturated. An output follows each valid input by one clock.
module fir #(
    parameter TAPS = 31,
    parameter TAPS_FILE = "taps.hex",
    parameter IN_BITS = 12,
    parameter TAP_BITS = 18,
    parameter DROP = 16,
    parameter OUT_BITS = 14
) (
    input clk,
    input reset,
    input in_valid,
    input signed [IN_BITS-1:0] in_data,
    output reg out_valid,
    output reg signed [OUT_BITS-1:0] out_data
);
    localparam SUM_BITS = IN_BITS + TAP_BITS + $clog2(TAPS);
    localparam signed [SUM_BITS-1:0] HALF = 1 << (DROP - 1);
    localparam signed [SUM_BITS-1:0] TOP = (1 << (OUT_BITS - 1)) - 1;

    reg signed [TAP_BITS-1:0] h[0:TAPS-1];
    initial $readmemh(TAPS_FILE, h);

    // partial[n] is what the inputs so far add to the output n samples from now.
    reg signed [SUM_BITS-1:0] partial[1:TAPS];
    wire signed [SUM_BITS-1:0] sum = partial[1] + h[0] * in_data;
    wire signed [SUM_BITS-1:0] rounded = (sum + (sum[DROP] ? HALF : HALF - 1)) >>> DROP;

    integer n;
    always @(posedge clk) begin
        out_valid <= in_valid && !reset;
        out_data  <= rounded > TOP ? TOP : rounded < ~TOP ? ~TOP : rounded;
        if (reset) for (n = 1; n <= TAPS; n = n + 1) partial[n] <= 0;
        else if (in_valid)
            for (n = 1; n < TAPS; n = n + 1) partial[n] <= partial[n+1] + h[n] * in_data;
    end
endmodule
