// Filters 12-bit samples, and gives one of every two with a strobe.
module decimator #(parameter W = 12) (
    input                     clk,
    input                     rst_n,
    input      signed [W-1:0] x,
    output reg                valid,
    output reg signed [W-1:0] y
);
  reg signed [W-1:0] past [1:4];
  reg                odd;
  wire signed [W+4:0] sum = 3 * (x + past[4]) + 8 * (past[1] + past[3]) + 10 * past[2];

  always @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      {past[1], past[2], past[3], past[4], odd, valid, y} <= 0;
    end else begin
      {past[1], past[2], past[3], past[4]} <= {x, past[1], past[2], past[3]};
      odd   <= !odd;
      valid <= odd;
      if (odd) y <= sum >>> 5;
    end
endmodule
