// A state machine around a table, an array with an address, a division and a shifter. The reset misses some registers.
module framed (
    input             clk,
    input             rst_n,
    input             start,
    input      [5:0]  sample,
    input      [1:0]  shift,
    input      [3:0]  spare,
    output reg        done,
    output reg [7:0]  mean,
    output     [3:0]  status
);
  localparam IDLE = 2'd1, FILL = 2'd2, SUM = 2'd3;
  reg [1:0]  state, index;
  reg [5:0]  store [0:3];
  reg [2:0]  weights [0:3];
  reg [10:0] total;
  initial begin
    weights[0] = 1; weights[1] = 6; weights[2] = 5; weights[3] = 3;
  end
  assign status = {state, ^index, done};

  always @(posedge clk) if (state == FILL) store[index] <= sample;

  always @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      state <= IDLE;
      {index, total, done, mean} <= 0;
    end else begin
      done  <= 0;
      index <= state == IDLE ? 2'd0 : index + 2'd1;
      case (state)
        FILL: if (&index) state <= SUM;
        SUM: begin
          total <= total + weights[index] * store[index];
          if (&index) {state, done} <= {IDLE, 1'b1};
        end
        default: begin
          mean <= total / 11'd5 >> shift;
          if (start) {state, total} <= {FILL, 11'd0};
        end
      endcase
    end
endmodule
