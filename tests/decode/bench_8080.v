// Someone else's design, for `decode`: it draws a ramp on an SSD1306. Like most, it starts at x, names its nets at
// several levels, has a clock and a reset of its own, and floats the bus between writes.
`timescale 1ns / 100ps
`default_nettype none

module oled_writer (
    input  wire       clk,
    input  wire       rst,
    output reg        cs_n,
    output reg        dc,
    output reg        wr_n,
    output wire [7:0] data,
    output wire       done
);
  localparam integer COMMANDS = 8;
  localparam [8*COMMANDS-1:0] START = 64'h20_00_a1_c8_8d_14_a4_af;

  reg [ 2:0] phase;
  reg [10:0] index;
  reg [ 7:0] value;

  assign done = index == COMMANDS + 1024;
  assign data = phase != 0 && phase != 7 ? value : 8'hzz;

  always @(posedge clk)
    if (rst || done) begin
      {cs_n, dc, wr_n, phase} <= {3'b101, 3'd0};
      if (rst) index <= 0;
    end else begin
      phase <= phase + 1;
      cs_n <= 0;
      wr_n <= phase != 2 && phase != 3;
      if (phase == 0) dc <= index >= COMMANDS;
      if (phase == 0) value <= index < COMMANDS ? START >> 8 * (COMMANDS - 1 - index) : (index - COMMANDS) % 251;
      if (phase == 7) index <= index + 1;
    end
endmodule

module bench;
  reg clk = 0, rst = 1, oled_rst = 0;
  wire oled_cs, oled_dc, oled_wr, done;
  wire [7:0] oled_data;
  real temperature = 21.5;

  oled_writer writer (clk, rst, oled_cs, oled_dc, oled_wr, oled_data, done);
  always #25 clk = !clk;

  initial begin
    $dumpfile("bench.vcd");
    $dumpvars;
    #5000 oled_rst = 1;
    #5000 rst = 0;
    temperature = 22.25;
    wait (done);
    #1000 $finish;
  end
endmodule
