`default_nettype none

// The FT245 asynchronous FIFO port: 7 cycles a byte one way, or 9 cycles for one byte each way.
//
//   read   cycle  0 1 2 3 4 5 6      write  cycle  0 1 2 3 4 5 6
//          RD#    _ _ - - - - -             data   D D D D . . .
//          sampled   ^                      WR#    - _ _ - - - -
//
// RXF# and TXE# are asynchronous. Each passes the pad's register and then exactly one register
// here (rd_no, can_write), which together make its synchroniser.
module ft245_port (
    input wire clk_i,
    input wire enable_i,

    // The chip. Inputs have been registered once.
    input  wire       rxf_ni,
    input  wire       txe_ni,
    input  wire [7:0] data_i,
    output reg  [7:0] data_o = 0,
    output reg        drive_o = 0,
    output reg        rd_no = 1,
    output reg        wr_no = 1,
    output reg        siwu_no = 1,

    // Each byte is held until a one-cycle pulse takes it.
    output reg        rx_valid_o = 0,
    output reg  [7:0] rx_data_o = 0,
    input  wire       rx_take_i,
    input  wire       tx_valid_i,
    input  wire [7:0] tx_data_i,
    output wire       tx_take_o,
    input  wire       tx_flush_i  // a pulse after the last byte: send the chip's buffer now
);
  reg [1:0] read_age = 0;  // bit n is set in cycle n + 1 of a read
  reg [5:0] write_age = 0;  // bit n is set in cycle n of a write
  reg rx_full = 0;
  reg may_read = 0;
  reg can_write = 0;
  reg flushing = 0;
  reg [4:0] flush_age = 0;

  wire read_began = !rd_no && !read_age[0];
  wire bus_free = rd_no && read_age == 0 && !may_read && !drive_o;
  wire start_write = can_write && bus_free;

  assign tx_take_o = write_age[0];

  always @(posedge clk_i) begin
    // A waiting write takes the bus from reads, but every write is followed by two cycles in which
    // only a read can start. Cycle 6 is kept free for the next write.
    may_read <= enable_i && rd_no && !rx_full && !can_write && (write_age & 6'b100111) == 0;
    rd_no <= !(may_read && !rxf_ni || read_began);
    read_age <= {read_age[0], read_began};
    rx_full <= !rd_no || rx_full && !rx_take_i;
    rx_valid_o <= read_age[1] || rx_valid_o && !rx_take_i;
    if (read_age[1]) rx_data_o <= data_i;

    can_write <= tx_valid_i && !txe_ni && !drive_o && !flushing;
    write_age <= {write_age[4:0], start_write};
    drive_o <= start_write || write_age[2:0] != 0;
    wr_no <= write_age[1:0] == 0;
    if (!drive_o) data_o <= tx_data_i;
  end

  // SIWU# may fall only once writing has stopped, and stays low for 16 cycles (250 ns or more).
  always @(posedge clk_i)
    if (flushing) begin
      flush_age <= flush_age + 1'b1;
      siwu_no <= flush_age[4] == flush_age[3];
      flushing <= flush_age != 31;
    end else begin
      flushing <= tx_flush_i;
    end
endmodule
