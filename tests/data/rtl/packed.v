// A packed delay line, a synchronous reset to other values than 0, a hierarchy, and signs that are extended by hand.
module scale #(parameter BY = 1) (input [7:0] x, output [12:0] y);
  assign y = {{5{x[7]}}, x} * BY;
endmodule

module packed_line #(parameter TAPS = 3, parameter signed [3:0] BIAS = -2) (
    output reg signed [9:0] y,
    input             [7:0] x,
    input                   reset,
    input                   tick
);
  reg  [8*TAPS-1:0] line;
  reg  [3:0]        gain;
  wire [12:0]       newest, oldest;
  scale #(5) front (line[7:0], newest);
  scale #(-3) back (line[8*TAPS-1 -: 8], oldest);
  wire signed [13:0] total = $signed(newest) + $signed(oldest) + $signed({1'b0, gain}) * $signed(line[15:8]) + BIAS;

  always @(posedge tick)
    if (reset) begin
      line <= 0;
      gain <= 4'd11;
      y    <= -10'sd7;
    end else begin
      line <= {line[8*TAPS-9:0], x};
      y    <= total[13:4];
    end
endmodule
