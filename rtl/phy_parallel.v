`default_nettype none

`include "oledrig.vh"

// Bus cycles for 8080 and 6800: setup, pulse and hold, each as long as its register says, and the
// next cycle straight after. The outputs are one cycle behind the phases.
module phy_parallel (
    input wire clk_i,
    input wire awake_i,
    input wire live_i,   // low: go through the motions without moving an output

    // These may change only while idle_o is high.
    input wire [8:0] setup_i,
    input wire [8:0] write_pulse_i,
    input wire [8:0] write_hold_i,
    input wire [8:0] write_delay_i,
    input wire [8:0] read_pulse_i,
    input wire [8:0] read_hold_i,
    input wire [8:0] read_sample_i,
    input wire [8:0] turnaround_i,

    // The offer must end in the cycle after take_o.
    input  wire       offer_i,
    input  wire [7:0] data_i,
    input  wire       dc_i,
    input  wire       read_i,
    output reg        take_o = 0,
    output wire       busy_o,
    output wire       idle_o,      // not busy, and the panel has let go of the data pins

    output reg [7:0] data_o = 0,
    output reg       drive_o = 1,
    output reg       dc_o = 0,
    output reg       reading_o = 0,
    output reg       strobe_o = 0,
    output reg       sample_o = 0    // the edge that ends this cycle samples the data pins
);
  reg in_setup = 0, in_pulse = 0, in_hold = 0;
  reg between = 1;  // in the hold phase, or in none
  reg [7:0] left = 0;  // cycles of this phase after the present one
  reg last = 1;

  reg [7:0] data = 0;
  reg dc = 0, read = 0;

  // Three more timers run beside the phases. Each flag rises when its count reaches zero.
  reg [7:0] delay_left = 0, sample_left = 0, turn_left = 0;
  reg data_due = 1, sample_due = 1, released = 1;
  reg sampled = 0;

  wire start = last && between && offer_i && (read_i || released);
  wire stretch = in_pulse && !read && !data_due;
  wire [8:0] pulse = read ? read_pulse_i : write_pulse_i;
  wire [8:0] hold = read ? read_hold_i : write_hold_i;

  assign busy_o = !between || in_hold;
  assign idle_o = !busy_o && released;

  always @(posedge clk_i) begin
    take_o <= start;

    if (!last) begin
      left <= left - 1'b1;
      last <= left == 1;
    end else if (between) begin
      {data, dc, read} <= {data_i, dc_i, read_i};
      left <= setup_i[7:0];
      last <= !start || setup_i[`IS_ZERO];
      in_setup <= start;
      between <= !start;
      in_hold <= 0;
    end else if (in_setup) begin
      {last, left} <= pulse;
      in_setup <= 0;
      in_pulse <= 1;
    end else begin
      left <= hold[7:0];
      last <= stretch || hold[`IS_ZERO];
      in_pulse <= stretch;
      in_hold <= !stretch;
      between <= !stretch;
    end

    if (between) {data_due, delay_left} <= write_delay_i;
    else if (!data_due) {data_due, delay_left} <= {delay_left == 1, delay_left - 1'b1};

    sample_o <= 0;
    if (in_pulse && read) begin
      {sample_due, sample_left} <= {sample_left == 1, sample_left - 1'b1};
      sample_o <= !sampled && (sample_due || last);
      sampled <= sampled || sample_due;
      {released, turn_left} <= turnaround_i;
    end else begin
      {sample_due, sample_left} <= read_sample_i;
      sampled <= 0;
      if (!released) {released, turn_left} <= {turn_left == 1, turn_left - 1'b1};
    end

    strobe_o <= live_i && in_pulse;
    if (live_i && !between) begin
      dc_o <= dc;
      reading_o <= read;
      if (read) drive_o <= 0;
      else if (data_due) {drive_o, data_o} <= {1'b1, data};
    end
    if (!awake_i) {drive_o, data_o, dc_o, reading_o} <= {1'b1, 10'b0};
  end
endmodule
