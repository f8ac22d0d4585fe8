`default_nettype none

// The power-down steps. A new set goes into the spare half of the RAM and replaces the old one with
// its last byte, so an interrupted STORE changes nothing.
module step_store (
    input wire clk_i,

    input  wire       locked_i,
    input  wire       begin_i,
    input  wire       write_i,
    input  wire       last_i,
    input  wire [7:0] data_i,
    output reg        stored_o = 0,

    // The steps come out once, from the first, while play_i is high.
    input  wire       play_i,
    output reg        valid_o = 0,
    output reg  [7:0] data_o = 0,
    input  wire       pop_i,
    output reg        ended_o = 0
);
  (* no_rw_check *) reg [7:0] memory[0:511];
  reg half = 0;
  reg [7:0] write_at = 0, read_at = 0, last_at = 0;
  reg [7:0] staged_data;
  reg staged = 0, at_last = 0;

  always @(posedge clk_i) begin
    if (play_i) begin
      data_o <= staged_data;
      staged_data <= memory[{half, read_at}];
      valid_o <= staged && !pop_i;
      staged <= !pop_i && !ended_o;
      if (pop_i) ended_o <= at_last;
      at_last <= read_at == last_at;
      if (pop_i) read_at <= read_at + 1'b1;
    end else begin
      {read_at, staged, valid_o, ended_o} <= 0;
    end

    if (write_i) begin
      memory[{!half, write_at}] <= data_i;
      if (last_i && !locked_i) {stored_o, half, last_at} <= {1'b1, !half, write_at};
      write_at <= write_at + 1'b1;
    end
    if (begin_i) write_at <= 0;
  end
endmodule
