`default_nettype none

// The read FIFO, and the MARK that waits behind it. A pending mark is a fence: the bytes before it
// are due at once, while the bus goes on adding more behind it.
module read_queue #(
    parameter SIZE_LOG2 = 11
) (
    input wire clk_i,
    input wire clear_i,
    input wire opened_i,

    input  wire       push_i,
    input  wire [7:0] data_i,
    output reg        room_o = 0,  // for the reads in flight, and more

    input  wire       mark_i,
    input  wire [7:0] mark_value_i,
    output reg        mark_pending_o = 0,
    output reg        marked_o = 0,
    output reg  [7:0] mark_o = 8'hFF,

    output reg        due_o = 0,
    output reg  [7:0] length_o = 0,
    input  wire       sending_i,  // a DATA frame is under way
    output wire [7:0] data_o,
    input  wire       pop_i
);
  reg [SIZE_LOG2:0] pushed = 0, popped = 0, fence = 0, unsent = 0;
  reg [7:0] pending_value = 0;
  reg fenced = 0;  // `unsent` now counts up to the mark
  // A frame that has begun is finished with the right bytes, and only then is the FIFO emptied.
  reg stale = 0, discard = 0;

  wire [SIZE_LOG2:0] used;
  wire valid;
  wire full_frame = unsent[SIZE_LOG2:7] != 0;
  wire unused_used = |used[4:0];

  commit_fifo #(.SIZE_LOG2(SIZE_LOG2)) fifo (
      .clk_i(clk_i),
      .clear_i(discard),
      .write_i(push_i),
      .data_i(data_i),
      .commit_i(1'b1),
      .rollback_i(1'b0),
      .used_o(used),
      .valid_o(valid),
      .data_o(data_o),
      .pop_i(pop_i)
  );

  always @(posedge clk_i) begin
    room_o <= !stale && !used[SIZE_LOG2] && !(&used[SIZE_LOG2-1:5]);
    due_o <= valid && !stale && (full_frame || fenced && unsent != 0);
    length_o <= full_frame ? 8'd128 : {1'b0, unsent[6:0]};

    marked_o <= 0;
    if (mark_pending_o) begin
      marked_o <= fenced && !marked_o && unsent == 0;
      mark_pending_o <= !marked_o;
    end
    fenced <= mark_pending_o && !marked_o;
    if (marked_o) mark_o <= pending_value;
    if (mark_i) {mark_pending_o, pending_value} <= {1'b1, mark_value_i};
    if (clear_i) mark_pending_o <= 0;
    if (opened_i) mark_o <= 8'hFF;

    unsent <= fence - popped;
    if (!mark_pending_o) fence <= pushed;
    if (push_i) pushed <= pushed + 1'b1;
    if (pop_i) popped <= popped + 1'b1;
    if (discard) {pushed, popped, fence, unsent} <= 0;

    // Bytes still arrive during clear_i, so the discard that counts is the one after it.
    discard <= stale && !clear_i && !discard && !due_o && !sending_i;
    stale <= clear_i || stale && !discard;
  end

`ifdef FORMAL
  reg [3:0] f_overrun = 0, f_overran = 0;  // pushes since there was last room; a cycle ago

  always @(posedge clk_i) begin
    f_overrun <= room_o ? 0 : f_overrun + push_i;
    f_overran <= f_overrun;

    expect_few_in_flight : assert (f_overrun < 8);

    // So the FIFO never overflows.
    assert (used <= (1 << SIZE_LOG2) - 30 + f_overran);

    cover (f_overrun == 2 && used != 0);
  end
`endif
endmodule
