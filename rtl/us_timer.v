`default_nettype none

// Expires three cycles after the length_i-th microsecond tick that follows start_i.
module us_timer (
    input  wire        clk_i,
    input  wire        tick_i,
    input  wire        start_i,
    input  wire        stop_i,
    input  wire [23:0] length_i,
    output reg         running_o = 0,
    output reg         expired_o = 0
);
  reg [23:0] length = 0, elapsed = 0;
  reg [1:0] reached = 0;  // compared in halves, for speed

  always @(posedge clk_i) begin
    if (start_i) begin
      length <= length_i;
      elapsed <= 0;
      reached <= 0;
      running_o <= 1;
      expired_o <= 0;
    end else if (running_o) begin
      if (&reached) begin
        running_o <= 0;
        expired_o <= 1;
      end
      reached <= {elapsed[23:12] == length[23:12], elapsed[11:0] == length[11:0]};
      if (tick_i) elapsed <= elapsed + 1'b1;
    end
    if (stop_i) begin
      running_o <= 0;
      expired_o <= 0;
    end
  end
endmodule
