`default_nettype none

`include "oledrig.vh"

// Expires when it has not been fed or set for its timeout, in units of 65.536 ms.
module watchdog (
    input wire clk_i,
    input wire tick_i,

    input  wire       set_i,
    input  wire [8:0] timeout_i,
    input  wire       feed_i,
    input  wire       disarm_i,
    output reg        armed_o = 0,
    output wire       expired_o
);
  reg [7:0] timeout = 0;
  reg restart = 0;
  wire ran_out, unused_running;

  us_timer timer (
      .clk_i(clk_i),
      .tick_i(tick_i),
      .start_i(restart),
      .stop_i(!armed_o),
      .length_i({timeout, 16'b0}),
      .running_o(unused_running),
      .expired_o(ran_out)
  );

  assign expired_o = armed_o && ran_out;

  always @(posedge clk_i) begin
    restart <= set_i || feed_i;
    if (set_i) {armed_o, timeout} <= {!timeout_i[`IS_ZERO], timeout_i[7:0]};
    if (disarm_i) armed_o <= 0;
  end
endmodule
