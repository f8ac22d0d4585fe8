`default_nettype none

// The CRC-32 of zlib, a byte every two cycles. The result is ready two cycles after feed_i.
// Feeding low_o back in shifts the next byte of the remainder down.
module crc32 (
    input  wire       clk_i,
    input  wire       start_i,
    input  wire       feed_i,
    input  wire [7:0] byte_i,
    output wire [7:0] low_o,
    output wire       matched_o  // the latest byte was equal to low_o
);
  localparam [31:0] POLYNOMIAL = 32'hEDB88320;

  // The usual table is linear, so an entry is the sum of one constant for each bit of its index.
  function [31:0] table_entry(input [7:0] index);
    integer i;
    reg [31:0] term;
    begin
      table_entry = 0;
      term = POLYNOMIAL;
      for (i = 7; i >= 0; i = i - 1) begin
        table_entry = table_entry ^ (term & {32{index[i]}});
        term = (term >> 1) ^ (POLYNOMIAL & {32{term[0]}});
      end
    end
  endfunction

  reg [31:0] remainder = 0;
  reg [7:0] index = 0;
  reg fed = 0;

  assign low_o = remainder[7:0];
  assign matched_o = index == 0;

  always @(posedge clk_i) begin
    if (fed) remainder <= (remainder >> 8) ^ table_entry(index);
    if (feed_i) index <= remainder[7:0] ^ byte_i;
    if (start_i) remainder <= ~32'b0;
    fed <= feed_i;
  end
endmodule
