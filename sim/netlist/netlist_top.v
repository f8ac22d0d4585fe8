`default_nettype none

// The expanded netlist with its pads sorted into the ports of fpga.h. It holds no state.
module netlist_top (
    input wire clk_i,

    input  wire       ft_rxf_ni,
    input  wire       ft_txe_ni,
    input  wire [7:0] ft_data_i,
    output wire [7:0] ft_data_o,
    output wire       ft_drive_o,
    output wire       ft_rd_no,
    output wire       ft_wr_no,
    output wire       ft_siwu_no,

    input  wire [12:0] pads_i,
    output wire [12:0] levels_o,
    output wire [12:0] driven_o,
    output wire        vdd_en_o,
    output wire        vcc_en_o
);
  wire [7:0] ft_d, ft_d_driven, d;
  wire cs_n, dc, wr_n, rd_n, res_n;
  tri1 ft_siwu_n;
  tri0 vdd_en, vcc_en;

  icebreaker fpga (
      .clk_12mhz(clk_i),
      .\ft_d.i (ft_data_i),
      .ft_d(ft_d),
      .\ft_rxf_n.i (ft_rxf_ni),
      .\ft_txe_n.i (ft_txe_ni),
      .ft_rd_n(ft_rd_no),
      .ft_wr_n(ft_wr_no),
      .ft_siwu_n(ft_siwu_n),
      .\d.i (pads_i[7:0]),
      .d(d),
      .\cs_n.i (pads_i[8]),
      .cs_n(cs_n),
      .\dc.i (pads_i[9]),
      .dc(dc),
      .\wr_n.i (pads_i[10]),
      .wr_n(wr_n),
      .\rd_n.i (pads_i[11]),
      .rd_n(rd_n),
      .\res_n.i (pads_i[12]),
      .res_n(res_n),
      .vdd_en(vdd_en),
      .vcc_en(vcc_en)
  );

  genvar i;
  for (i = 0; i < 8; i = i + 1) begin : data_line
    assign ft_d_driven[i] = ft_d[i] !== 1'bz;
    assign driven_o[i] = d[i] !== 1'bz;
  end
  assign driven_o[12:8] = {res_n !== 1'bz, rd_n !== 1'bz, wr_n !== 1'bz, dc !== 1'bz, cs_n !== 1'bz};
  assign levels_o = {res_n, rd_n, wr_n, dc, cs_n, d};
  assign {ft_data_o, ft_drive_o, ft_siwu_no} = {ft_d, |ft_d_driven, ft_siwu_n};
  assign {vdd_en_o, vcc_en_o} = {vdd_en, vcc_en};
endmodule
