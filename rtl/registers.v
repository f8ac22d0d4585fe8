`default_nettype none

`include "oledrig.vh"

// The registers that SET writes. A new value shows two cycles after set_i.
module registers (
    input wire       clk_i,
    input wire       set_i,
    input wire [7:0] number_i,
    input wire [7:0] value_i,
    input wire       vdd_i,
    input wire       awake_i,

    // 8080 when none of the first three is set.
    output reg is_6800_o = 0,
    output reg is_spi_o = 0,
    output reg is_i2c_o = 0,
    output reg three_wire_o = 0,
    output reg d2_low_o = 0,
    output reg sa0_o = 0,

    // Each has `IS_ZERO above its value.
    output reg [8:0] setup_o = 9'h100,
    output reg [8:0] write_pulse_o = 9'h100,
    output reg [8:0] write_hold_o = 9'h100,
    output reg [8:0] write_delay_o = 9'h100,
    output reg [8:0] read_pulse_o = 9'h100,
    output reg [8:0] read_hold_o = 9'h100,
    output reg [8:0] read_sample_o = 9'h100,
    output reg [8:0] turnaround_o = 9'h100,
    output reg [8:0] guard_o = 9'h100,

    // The watchdog keeps its own register, as it also clears it.
    output wire       set_watchdog_o,
    output reg  [8:0] value_o = 9'h100,

    output reg [31:0] tag_o = 0,
    output reg [12:0] probe_drive_o = 0,
    output reg [12:0] probe_levels_o = 0
);
  localparam BUS = 'h00, SETUP = 'h01, WRITE_PULSE = 'h02, WRITE_HOLD = 'h03, WRITE_DELAY = 'h04,
      READ_PULSE = 'h05, READ_HOLD = 'h06, READ_SAMPLE = 'h07, TURNAROUND = 'h08, GUARD = 'h09,
      WATCHDOG = 'h0A, TAG = 'h10, PROBE_DRIVE = 'h14, PROBE_LEVELS = 'h16;
  localparam [2:0] BUS_6800 = 1, BUS_SPI4 = 2, BUS_SPI3 = 3, BUS_I2C = 4;

  reg [23:0] write = 0;  // one-hot, by register number

  assign set_watchdog_o = write[WATCHDOG];

  always @(posedge clk_i) begin : update
    integer i;

    if (write != 0) begin
      if (write[BUS] && !awake_i && value_o[2:0] <= BUS_I2C) begin
        is_6800_o <= value_o[2:0] == BUS_6800;
        is_spi_o <= value_o[2:0] == BUS_SPI4 || value_o[2:0] == BUS_SPI3;
        is_i2c_o <= value_o[2:0] == BUS_I2C;
        three_wire_o <= value_o[2:0] == BUS_SPI3;
        d2_low_o <= value_o[3];
        sa0_o <= value_o[4];
      end
      if (write[SETUP]) setup_o <= value_o;
      if (write[WRITE_PULSE]) write_pulse_o <= value_o;
      if (write[WRITE_HOLD]) write_hold_o <= value_o;
      if (write[WRITE_DELAY]) write_delay_o <= value_o;
      if (write[READ_PULSE]) read_pulse_o <= value_o;
      if (write[READ_HOLD]) read_hold_o <= value_o;
      if (write[READ_SAMPLE]) read_sample_o <= value_o;
      if (write[TURNAROUND]) turnaround_o <= value_o;
      if (write[GUARD]) guard_o <= value_o;
      for (i = 0; i < 4; i = i + 1) if (write[TAG+i]) tag_o[8*i+:8] <= value_o[7:0];
      if (write[PROBE_DRIVE]) probe_drive_o[7:0] <= value_o[7:0];
      if (write[PROBE_DRIVE+1]) probe_drive_o[12:8] <= value_o[4:0];
      if (write[PROBE_LEVELS]) probe_levels_o[7:0] <= value_o[7:0];
      if (write[PROBE_LEVELS+1]) probe_levels_o[12:8] <= value_o[4:0];
    end
    if (!vdd_i) tag_o <= 0;

    write <= 0;
    if (set_i) begin
      for (i = 0; i < 24; i = i + 1) write[i] <= number_i == i[7:0];
      value_o <= {value_i == 0, value_i};
    end
  end

`ifdef FORMAL
  always @(posedge clk_i) begin
    assert (value_o[`IS_ZERO] == (value_o[7:0] == 0));

    cover (guard_o == 3);
  end
`endif
endmodule
