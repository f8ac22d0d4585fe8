`default_nettype none

// The core as Verilator runs it: the pads' registers, and what fpga_skip() needs to know.
module fpga_top (
    input wire clk_i,
    input wire aux_clk_i,

    input  wire       ft_rxf_ni,
    input  wire       ft_txe_ni,
    input  wire [7:0] ft_data_i,
    output wire [7:0] ft_data_o,
    output wire       ft_drive_o,
    output wire       ft_rd_no,
    output wire       ft_wr_no,
    output wire       ft_siwu_no,

    input  wire [12:0] pads_i,
    output reg  [12:0] levels_o = 0,
    output reg  [12:0] driven_o = ~13'b0,
    output reg         vdd_en_o = 0,
    output reg         vcc_en_o = 0,

    // The parts on aux_clk_i need the next edge, and the eight after it.
    output wire wake_aux_o,

    // Cycles, up to 31, for which nothing has moved but timers and counters.
    output reg [4:0] calm_o = 0
);
  reg rxf_n = 1, txe_n = 1;
  reg [7:0] ft_data = 0;
  reg [12:0] pads = 0;
  wire [12:0] levels, driven;
  wire vdd_en, vcc_en;

  oledrig_core core (
      .clk_i(clk_i),
      .aux_clk_i(aux_clk_i),
      .enable_i(1'b1),
      .ft_rxf_ni(rxf_n),
      .ft_txe_ni(txe_n),
      .ft_data_i(ft_data),
      .ft_data_o(ft_data_o),
      .ft_drive_o(ft_drive_o),
      .ft_rd_no(ft_rd_no),
      .ft_wr_no(ft_wr_no),
      .ft_siwu_no(ft_siwu_no),
      .pads_i(pads),
      .levels_o(levels),
      .driven_o(driven),
      .vdd_en_o(vdd_en),
      .vcc_en_o(vcc_en)
  );

  always @(posedge clk_i) begin
    {rxf_n, txe_n} <= {ft_rxf_ni, ft_txe_ni};
    ft_data <= ft_data_i;
    pads <= pads_i;
    levels_o <= levels;
    driven_o <= driven;
    vdd_en_o <= vdd_en;
    vcc_en_o <= vcc_en;
  end

  wire aux_busy = core.supervisor.active || core.panel.power_busy || core.panel.select_busy ||
      core.panel.probe.busy || core.reporter.framer.sending || core.mark_pending ||
      core.reporter.push;
  wire aux_called = core.fire != 0 || core.good_packet || core.want_status || core.store ||
      core.echo || core.keep || core.check || core.missed_ack;
  wire aux_timing = core.waiting || core.pacer.frame_running || core.armed;
  assign wake_aux_o = aux_busy || aux_called || core.tick && aux_timing;

  // All work shows in one of these as it starts, and again within 31 cycles while it lasts.
  always @(posedge clk_i)
    if (!core.panel_idle) calm_o <= 0;
    else if (rxf_n != ft_rxf_ni || txe_n != ft_txe_ni) calm_o <= 0;
    else if (core.rx_valid && !core.receiver.blocked) calm_o <= 0;
    else if (!ft_rd_no || ft_drive_o || core.link.flushing) calm_o <= 0;
    else if (core.op_pop || core.op_take || core.sequencer.emit || core.sequencer.go) calm_o <= 0;
    else if (core.reporter.table_rewind || core.reporter.marked) calm_o <= 0;
    else if (core.panel.probe.busy || core.unit_done) calm_o <= 0;
    else if (core.clear || core.supervisor.advance) calm_o <= 0;
    else if (core.pacer.delaying && core.pacer.delay_over) calm_o <= 0;
    else if (&core.pacer.delay.reached && core.pacer.delay.running_o) calm_o <= 0;
    else if (&core.pacer.frame.reached && core.pacer.frame.running_o) calm_o <= 0;
    else if (&core.watchdog.timer.reached && core.watchdog.timer.running_o) calm_o <= 0;
    else if (&core.receiver.stall.reached && core.receiver.stall.running_o) calm_o <= 0;
    else if (calm_o != 31) calm_o <= calm_o + 1'b1;
endmodule
