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
  reg read_pulse = 0;  // in the pulse of a read
  reg between = 1;  // in the hold phase, or in none
  reg [7:0] left = 0;  // cycles of this phase after the present one
  reg last = 1;

  reg [7:0] data = 0;
  reg dc = 0, read = 0;

  // Three more timers run beside the phases. Each flag rises when its count reaches zero.
  reg [7:0] delay_left = 0, sample_left = 0, turn_left = 0;
  reg data_due = 1, sample_due = 1, released = 1;
  reg sampled = 0;

  assign busy_o = !between || in_hold;
  assign idle_o = !busy_o && released;

  always @(posedge clk_i) begin : phases
    reg start, stretch;

    strobe_o <= live_i && in_pulse;
    if (live_i && !between) begin
      dc_o <= dc;
      reading_o <= read;
      if (read) drive_o <= 0;
      else if (data_due) {drive_o, data_o} <= {1'b1, data};
    end
    if (!awake_i) {drive_o, data_o, dc_o, reading_o} <= {1'b1, 10'b0};

    sample_o <= 0;
    if (read_pulse) begin
      sample_o <= !sampled && (sample_due || last);
      sampled <= sampled || sample_due;
      sample_due <= sample_left == 1;
      sample_left <= sample_left - 1'b1;
    end
    if (in_setup) {sampled, sample_due, sample_left} <= {1'b0, read_sample_i};

    if (!released) begin
      released  <= turn_left == 1;
      turn_left <= turn_left - 1'b1;
    end
    if (read_pulse) {released, turn_left} <= turnaround_i;

    if (!data_due) begin
      data_due   <= delay_left == 1;
      delay_left <= delay_left - 1'b1;
    end
    if (between) {data_due, delay_left} <= write_delay_i;

    take_o <= 0;
    if (!last) begin
      last <= left == 1;
      left <= left - 1'b1;
    end else if (in_pulse) begin
      stretch = !read && !data_due;
      {last, left} <= read ? read_hold_i : write_hold_i;
      if (stretch) last <= 1;
      {in_pulse, read_pulse, in_hold, between} <= {stretch, 1'b0, !stretch, !stretch};
    end else if (in_setup) begin
      {last, left} <= read ? read_pulse_i : write_pulse_i;
      {in_setup, in_pulse, read_pulse} <= {2'b01, read};
    end else begin
      start = offer_i && (read_i || released);
      {data, dc, read} <= {data_i, dc_i, read_i};
      {last, left} <= {setup_i[`IS_ZERO] || !start, setup_i[7:0]};
      {take_o, in_setup, in_hold, between} <= {start, start, 1'b0, !start};
    end
  end
endmodule
