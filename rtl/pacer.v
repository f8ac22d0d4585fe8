`default_nettype none

// WAIT and PACE. Both count the free-running microsecond ticks, so a wait takes one tick more than
// its length, and frames that are on time do not drift.
module pacer (
    input wire clk_i,
    input wire tick_i,
    input wire clear_i,

    input  wire        wait_i,
    input  wire        pace_i,
    input  wire [23:0] length_i,    // stands until done_o
    output wire        waiting_o,
    output reg         done_o = 0,
    output reg         late_o = 0
);
  reg delaying = 0, pacing = 0;
  reg [2:0] period_bytes = 0;  // those that are not zero
  reg frame_start = 0, frame_stop = 0;
  wire delay_over, unused_delay_running, frame_running, frame_over;

  us_timer delay (
      .clk_i(clk_i),
      .tick_i(tick_i),
      .start_i(wait_i),
      .stop_i(clear_i),
      .length_i(length_i),
      .running_o(unused_delay_running),
      .expired_o(delay_over)
  );
  us_timer frame (
      .clk_i(clk_i),
      .tick_i(tick_i),
      .start_i(frame_start),
      .stop_i(frame_stop),
      .length_i(length_i),
      .running_o(frame_running),
      .expired_o(frame_over)
  );

  assign waiting_o = delaying || pacing;

  always @(posedge clk_i) begin
    {done_o, late_o, frame_start, frame_stop} <= 0;

    if (delaying && delay_over && tick_i) {delaying, done_o} <= 2'b01;
    if (pacing && !frame_running) begin
      {pacing, done_o} <= 2'b01;
      frame_start <= period_bytes != 0;
      frame_stop <= period_bytes == 0;
    end

    if (wait_i) delaying <= 1;
    if (pace_i) begin
      pacing <= 1;
      period_bytes <= {|length_i[23:16], |length_i[15:8], |length_i[7:0]};
      late_o <= frame_over;
    end
    if (clear_i) {delaying, pacing, frame_stop} <= 3'b001;
  end
endmodule
