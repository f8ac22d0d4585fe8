`default_nettype none

// A byte FIFO in block RAM. The reader sees bytes only once they are committed; until then they can
// be taken back. It gives a byte every three cycles.
module commit_fifo #(
    parameter SIZE_LOG2 = 11
) (
    input wire clk_i,
    input wire clear_i,

    input  wire               write_i,
    input  wire [        7:0] data_i,
    input  wire               commit_i,    // covers the writes of earlier cycles
    input  wire               rollback_i,  // never together with a write or a commit
    output reg  [SIZE_LOG2:0] used_o = 0,  // two cycles behind write_i; the top bit means full

    output reg        valid_o = 0,
    output reg  [7:0] data_o = 0,
    input  wire       pop_i
);
  // A cell is never read and written at once, so no bypass logic is wanted.
  (* no_rw_check *) reg [7:0] memory[0:(1<<SIZE_LOG2)-1];
  reg [SIZE_LOG2:0] written = 0, committed = 0, fetched = 0;
  reg fetch = 0;
  reg staged = 0;
  reg [7:0] staged_data;

  always @(posedge clk_i) begin
    used_o <= written - fetched;
    fetch <= !clear_i && !staged && !fetch && fetched != committed;
    staged <= !clear_i && (fetch || staged && valid_o);
    valid_o <= !clear_i && (valid_o ? !pop_i : staged);
    if (!valid_o) data_o <= staged_data;

    if (fetch) begin
      staged_data <= memory[fetched[SIZE_LOG2-1:0]];
      fetched <= fetched + 1'b1;
    end
    if (commit_i) committed <= written;
    if (write_i) begin
      memory[written[SIZE_LOG2-1:0]] <= data_i;
      written <= written + 1'b1;
    end
    if (rollback_i) written <= committed;
    if (clear_i) {written, committed, fetched} <= 0;
  end
endmodule
