`default_nettype none

// One pulse a microsecond.
module timebase #(
    parameter [7:0] CLOCK_MHZ = 60
) (
    input  wire clk_i,
    output reg  tick_o = 0
);
  reg [7:0] phase = 0;

  always @(posedge clk_i) begin
    tick_o <= phase == CLOCK_MHZ - 8'd2;
    phase  <= tick_o ? 8'd0 : phase + 1'b1;
  end

`ifdef FORMAL
  reg f_ticked = 0;

  always @(posedge clk_i) begin
    f_ticked <= tick_o;
    lemma_ticks_apart : assert (!(tick_o && f_ticked));
  end
`endif
endmodule
