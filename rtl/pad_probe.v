`default_nettype none

`include "oledrig.vh"

// Drives and releases the panel's pins as told, and samples them. It never lets CS#, WR# or RD#
// leave its inactive level unless RES# is driven low, and has been since the step before.
module pad_probe (
    input wire clk_i,

    input  wire        start_i,
    input  wire        end_i,
    input  wire        allowed_i,
    input  wire        is_8080_i,
    input  wire [ 7:0] cycles_i,
    input  wire [12:0] drive_i,
    input  wire [12:0] levels_i,
    output reg         done_o = 0,

    output reg         probing_o = 0,
    output reg  [12:0] driven_o = 0,
    output reg  [12:0] levels_o = 0,
    input  wire [12:0] pads_i,

    output reg        push_o = 0,
    output wire [7:0] data_o
);
  reg busy = 0;
  reg [4:0] lead_age = 0;  // the controls go inactive in cycle 0, and the rest follow in cycle 4
  reg counting = 0, last = 0;
  reg [7:0] left = 0;
  reg [`PAD_LOOP:0] sample_age = 0;
  reg [12:0] sample = 0;
  reg in_reset = 0;

  assign data_o = sample[7:0];

  always @(posedge clk_i) begin
    {push_o, done_o} <= 0;

    if (busy) begin
      busy <= !sample_age[`PAD_LOOP];
      done_o <= sample_age[`PAD_LOOP];
      push_o <= sample_age[`PAD_LOOP:`PAD_LOOP-1] != 0;
      sample <= sample_age[`PAD_LOOP-1] ? pads_i : sample >> 8;

      sample_age <= {sample_age[`PAD_LOOP-1:0], counting && last};
      last <= left == {7'b0, counting};
      left <= counting ? left - 1'b1 : cycles_i;
      counting <= counting && !last || lead_age[4];

      if (lead_age[4]) {probing_o, driven_o, levels_o} <= {allowed_i, drive_i, levels_i};
      if (!in_reset) begin
        {driven_o[`PIN_RD], driven_o[`PIN_WR], driven_o[`PIN_CS]} <= 3'b111;
        {levels_o[`PIN_RD], levels_o[`PIN_WR], levels_o[`PIN_CS]} <= {{2{is_8080_i}}, 1'b1};
      end
      lead_age <= lead_age << 1;
    end

    if (start_i) begin
      busy <= 1;
      lead_age <= 1;
      in_reset <= drive_i[`PIN_RES] && !levels_i[`PIN_RES] &&
          (!probing_o || driven_o[`PIN_RES] && !levels_o[`PIN_RES]);
    end
    if (end_i) {busy, probing_o, counting, sample_age} <= 0;
  end
endmodule
