`default_nettype none

`include "oledrig.vh"

// Runs one operation at a time. A burst becomes items for the bus, each prepared while the one
// before it strobes. Anything else waits for the bus to finish, and then starts its unit.
module sequencer (
    input wire clk_i,
    input wire clear_i,
    input wire stopping_i,

    input  wire                    op_valid_i,
    input  wire [`ACTION_BITS-1:0] op_action_i,
    input  wire [            23:0] op_arguments_i,
    output reg                     op_take_o = 0,

    input  wire       data_valid_i,
    input  wire [7:0] data_i,
    output reg        data_pop_o = 0,

    // An item stands until two cycles after item_take_i, and the next is valid after three.
    output reg        item_valid_o = 0,
    output reg  [7:0] item_data_o = 0,
    output reg        item_dc_o = 0,
    output reg        item_read_o = 0,
    output reg        item_keep_o = 0,
    output reg        item_check_o = 0,
    input  wire       item_take_i,
    input  wire       bus_idle_i,

    // Pulses for the bytes of ECHO and STORE, which are in item_data_o.
    output reg echo_o = 0,
    output reg store_o = 0,
    output reg store_last_o = 0,

    // A pulse of the operation's action bits. The arguments stand with it, and until done_i.
    output reg  [`ACTION_BITS-1:`DO_STORE] fire_o = 0,
    output reg  [                    23:0] arguments_o = 0,
    input  wire                            done_i,

    input  wire read_room_i,
    input  wire mark_pending_i,
    output reg  empty_o = 1,
    output reg  held_up_o = 0  // by the link: no data, or no room for replies
);
  reg [`ACTION_BITS-1:0] action = 0;
  reg bursting = 0, draining = 0, awaiting = 0;
  reg emit = 0, go = 0;
  reg last = 0;

  wire unused_action = action[`DO_DRAIN] || action[`DO_IN_STEPS];

  always @(posedge clk_i) begin : stages
    reg has_room, has_data, can_mark, allowed;

    {data_pop_o, emit, go, echo_o, store_o, held_up_o, op_take_o} <= 0;
    fire_o <= 0;

    if (awaiting && done_i) {awaiting, empty_o} <= 2'b01;

    if (go) begin
      fire_o <= action[`ACTION_BITS-1:`DO_STORE];
      bursting <= action[`DO_MOVE];
      awaiting <= action[`DO_AWAIT];
      empty_o <= !action[`DO_MOVE] && !action[`DO_AWAIT];
    end

    if (draining) begin
      has_room = !action[`DO_KEEP] || read_room_i;
      can_mark = !action[`DO_MARK] || !mark_pending_i;
      held_up_o <= !has_room || !can_mark;
      if (bus_idle_i && has_room && can_mark) {go, draining} <= 2'b10;
    end

    if (item_take_i) item_valid_o <= 0;
    if (emit) begin
      item_valid_o <= action[`DO_TRANSFER];
      item_data_o <= action[`DO_FROM_FIFO] ? data_i : arguments_o[15:8];
      item_dc_o <= arguments_o[16];
      item_read_o <= action[`DO_READ];
      item_keep_o <= action[`DO_KEEP];
      item_check_o <= action[`DO_CHECK];
      echo_o <= action[`DO_MOVE] && action[`DO_KEEP];
      store_o <= action[`DO_STORE];
      store_last_o <= last;
      bursting <= !last;
      empty_o <= last;
    end

    if (bursting && !item_valid_o) begin
      has_room = !action[`DO_KEEP] || read_room_i;
      has_data = !action[`DO_FROM_FIFO] || data_valid_i;
      held_up_o <= !has_room || !has_data;
      if (has_data && has_room) {emit, data_pop_o, bursting} <= {1'b1, action[`DO_FROM_FIFO], 1'b0};
    end
    if (bursting) last <= arguments_o[7:0] == 0;

    if (emit)
      arguments_o <= {arguments_o[23:21], arguments_o[21:17], arguments_o[15:8],
                      arguments_o[7:0] - 1'b1};

    if (empty_o) begin
      action <= op_action_i;
      arguments_o <= op_arguments_i;
      if (op_valid_i && !op_take_o) begin
        allowed = !stopping_i || op_action_i[`DO_IN_STEPS];
        op_take_o <= 1;
        bursting <= allowed && op_action_i[`DO_TRANSFER];
        draining <= allowed && op_action_i[`DO_DRAIN];
        empty_o <= !(allowed && (op_action_i[`DO_TRANSFER] || op_action_i[`DO_DRAIN]));
      end
    end

    if (clear_i) begin
      {bursting, draining, awaiting, emit, go, item_valid_o} <= 0;
      empty_o <= 1;
    end
  end

`ifdef FORMAL
  always @(posedge clk_i) begin
    assert (3'd0 + empty_o + bursting + emit + draining + go + awaiting == 1);

    cover (item_take_i);
    cover (awaiting && done_i);
  end
`endif
endmodule
