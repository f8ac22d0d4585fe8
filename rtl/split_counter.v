`default_nettype none

// A wide counter with a register in the middle of its carry chain: the upper half is a cycle late.
module split_counter #(
    parameter HALF = 24
) (
    input  wire              clk_i,
    input  wire              clear_i,
    input  wire              count_i,
    output wire [2*HALF-1:0] value_o
);
  reg [HALF-1:0] low = 0, high = 0;
  reg carry = 0;

  assign value_o = {high, low};

  always @(posedge clk_i) begin
    if (carry) begin
      high  <= high + 1'b1;
      carry <= 0;
    end
    if (count_i) begin
      if (&low) carry <= 1;
      low <= low + 1'b1;
    end
    if (clear_i) {low, high, carry} <= 0;
  end
endmodule
