`default_nettype none

// Opens and ends sessions. Nothing that it waits for depends on the host or on the link.
//
//   OPEN             RUN -> HALT -> RUN
//   STOP, watchdog   RUN -> HALT -> CLOSE (an I2C STOP) -> STEPS (if VDD is on) -> OFF -> RUN
module supervisor (
    input wire clk_i,

    input  wire open_i,
    input  wire stop_i,
    input  wire watchdog_i,
    output reg  halting_o = 0,
    output reg  opened_o = 0,
    output reg  stopped_o = 0,
    output reg  session_o = 0,
    output reg  stopping_o = 0,
    output reg  expired_o = 0,

    output reg  clear_o = 0,  // drop all queued work
    input  wire panel_idle_i,
    input  wire is_i2c_i,
    output reg  deselect_o = 0,
    input  wire has_steps_i,
    output reg  play_steps_o = 0,
    input  wire steps_over_i,
    output reg  all_off_o = 0,
    output reg  disarm_o = 0
);
  // RUN is none of halting_o, closing, play_steps_o and disarm_o.
  reg closing = 0;
  reg active = 0;
  // Fills with ones in each state, so that work begun just before it shows in panel_idle_i.
  reg [5:0] dwell = 0;
  reg advance = 0;

  always @(posedge clk_i) begin
    {opened_o, stopped_o, deselect_o, all_off_o} <= 0;

    if (active) begin
      dwell <= advance ? 6'b0 : {dwell[4:0], 1'b1};
      advance <= dwell[5] && !advance && panel_idle_i && (!play_steps_o || steps_over_i);
      if (advance) begin
        halting_o <= 0;
        closing <= halting_o && stopping_o;
        deselect_o <= halting_o && stopping_o && is_i2c_i;
        play_steps_o <= closing && has_steps_i;
        {disarm_o, all_off_o, clear_o} <= {3{play_steps_o || closing && !has_steps_i}};
        if (!stopping_o) {active, opened_o, session_o, expired_o} <= 4'b0110;
        if (disarm_o) {active, stopped_o, stopping_o} <= 3'b010;
      end
    end else if (open_i || stop_i || watchdog_i) begin
      {active, halting_o, clear_o} <= 3'b111;
      session_o <= 0;
      stopping_o <= stop_i || watchdog_i;
      if (watchdog_i) expired_o <= 1;
    end
  end

`ifdef FORMAL
  reg f_session = 0;

  always @(posedge clk_i) begin
    f_session <= session_o;

    if (f_session && !session_o) assert (clear_o);
    if (play_steps_o || all_off_o) assert (stopping_o && !session_o);
    if (stopped_o) assert ($past(disarm_o));

    cover (stopped_o && expired_o);
  end
`endif
endmodule
