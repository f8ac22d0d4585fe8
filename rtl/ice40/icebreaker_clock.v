`default_nettype none

// 60 MHz from the iCEBreaker's 12 MHz: times 80, over 16.
module icebreaker_clock (
    input  wire clk_12mhz_i,
    output wire clk_o,
    output wire stable_o
);
  wire locked;
  reg [2:0] was_locked = 0;

  SB_PLL40_PAD #(
      .FEEDBACK_PATH("SIMPLE"),
      .DIVR(4'd0),
      .DIVF(7'd79),
      .DIVQ(3'd4),
      .FILTER_RANGE(3'd1)
  ) pll (
      .PACKAGEPIN(clk_12mhz_i),
      .PLLOUTGLOBAL(clk_o),
      .LOCK(locked),
      .RESETB(1'b1),
      .BYPASS(1'b0)
  );

  assign stable_o = was_locked[2];

  always @(posedge clk_o) was_locked <= {was_locked[1:0], locked};
endmodule
