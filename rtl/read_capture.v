`default_nettype none

`include "oledrig.vh"

// Carries what a read is for past the PHY and the pads, and joins it to the byte that came back.
// Reads are at least five cycles apart.
module read_capture (
    input wire clk_i,
    input wire live_i,

    input wire       take_i,
    input wire [7:0] expected_i,
    input wire       keep_i,
    input wire       check_i,
    input wire       sample_i,
    input wire [7:0] pads_i,

    output wire       idle_o,
    output reg        keep_o = 0,
    output reg        check_o = 0,
    output reg  [7:0] actual_o = 0,
    output reg  [7:0] expected_o = 0
);
  reg [7:0] expected = 0;
  reg keep = 0, check = 0;
  reg sampled_keep = 0, sampled_check = 0;
  reg [`PAD_LOOP-1:0] age = 0;

  assign idle_o = !sample_i && age == 0;

  always @(posedge clk_i) begin
    {keep_o, check_o} <= 0;
    if (age[`PAD_LOOP-1]) begin
      actual_o <= live_i ? pads_i : 8'h00;
      {keep_o, check_o} <= {sampled_keep, sampled_check};
    end
    age <= {age[`PAD_LOOP-2:0], sample_i};
    if (sample_i) {expected_o, sampled_keep, sampled_check} <= {expected, keep, check};
    if (take_i) {expected, keep, check} <= {expected_i, keep_i, check_i};
  end
endmodule
