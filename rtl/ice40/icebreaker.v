`default_nettype none

// The rig on an iCEBreaker: its clock, its pads and the core.
module icebreaker (
    input wire clk_12mhz,

    inout  wire [7:0] ft_d,
    inout  wire       ft_rxf_n,
    inout  wire       ft_txe_n,
    output wire       ft_rd_n,
    output wire       ft_wr_n,
    inout  wire       ft_siwu_n,

    inout wire [7:0] d,
    inout wire       cs_n,
    inout wire       dc,
    inout wire       wr_n,
    inout wire       rd_n,
    inout wire       res_n,
    inout wire       vdd_en,
    inout wire       vcc_en
);
  wire clk, clock_stable;
  icebreaker_clock clock (
      .clk_12mhz_i(clk_12mhz),
      .clk_o(clk),
      .stable_o(clock_stable)
  );

  wire [7:0] ft_data_in, ft_data_out;
  wire rxf_n, txe_n, ft_drive, siwu_n;
  wire [12:0] pads, levels, driven;
  wire [1:0] supplies;
  oledrig_core core (
      .clk_i(clk),
      .aux_clk_i(clk),
      .enable_i(clock_stable),
      .ft_rxf_ni(rxf_n),
      .ft_txe_ni(txe_n),
      .ft_data_i(ft_data_in),
      .ft_data_o(ft_data_out),
      .ft_drive_o(ft_drive),
      .ft_rd_no(ft_rd_n),
      .ft_wr_no(ft_wr_n),
      .ft_siwu_no(siwu_n),
      .pads_i(pads),
      .levels_o(levels),
      .driven_o(driven),
      .vdd_en_o(supplies[0]),
      .vcc_en_o(supplies[1])
  );

  ice40_pads #(.WIDTH(8), .REGISTER_OUTPUTS(0)) ft_data_pads (
      .clk_i(clk),
      .levels_i(ft_data_out),
      .driven_i({8{ft_drive}}),
      .sampled_o(ft_data_in),
      .pads_io(ft_d)
  );

  // SIWU# is open-drain because the board's button can short it to ground.
  wire unused_siwu_n;
  ice40_pads #(.WIDTH(3), .REGISTER_OUTPUTS(0), .PULL_UP(1)) ft_flag_pads (
      .clk_i(clk),
      .levels_i(3'b000),
      .driven_i({!siwu_n, 2'b00}),
      .sampled_o({unused_siwu_n, txe_n, rxf_n}),
      .pads_io({ft_siwu_n, ft_txe_n, ft_rxf_n})
  );

  wire [1:0] unused_supplies;
  ice40_pads #(.WIDTH(15)) panel_pads (
      .clk_i(clk),
      .levels_i({supplies, levels}),
      .driven_i({2'b11, driven}),
      .sampled_o({unused_supplies, pads}),
      .pads_io({vcc_en, vdd_en, res_n, rd_n, wr_n, dc, cs_n, d})
  );
endmodule
